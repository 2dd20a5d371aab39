"""A pattern file for each port of an array, checked against each other and made into one lookup."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns import PatternFile, origin
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import cosines
from swarmbeam.files.patterns.samples import SampledFile, Samples
from swarmbeam.files.patterns.sphere import Sphere, on_whole_circle
from swarmbeam.files.patterns.spline import PortSplines

MAX_SAMPLES = 12_000_000
"""Ports × directions × frequencies."""
MAX_ANGLES = 1500
"""Of θ, and of φ."""
_FEW_CUTS_DEG = 30
_NEAR_ENOUGH = 0.25
"""Wavelengths. A phase that counts from so near is smooth enough."""


class PortFields(NamedTuple):
    lookup: PortSplines
    gain_dbi: float | None
    """The realised gain of a field of one."""
    notes: Notes
    one_cut: bool
    """The files have a single cut each."""


class PortFiles:
    """`files` are taken one by one, so that too many are refused before memory runs out."""

    def __init__(self, files: Iterable[PatternFile]) -> None:
        self.files: list[SampledFile] = []
        samples = 0
        for file in files:
            if not isinstance(file, SampledFile) or not file.phased:
                raise InputError(
                    f"{file.name} has no phase, which a port's pattern needs; "
                    "export the complex field"
                )
            if file.upright:
                raise InputError(
                    f"{file.name}: a port's pattern must be in the array's own axes, so "
                    'element.angles cannot be "boresight"'
                )
            file.blocks.sort(key=lambda block: block.frequency_ghz or 0)
            self.files.append(file)
            _check_alike(file, self.files[0])
            samples += sum(len(block.theta) * len(block.phi) for block in file.blocks)
            if samples > MAX_SAMPLES:
                raise InputError(
                    f"with {file.name}, ports × directions × frequencies pass the limit of "
                    f"{MAX_SAMPLES:,}; export coarser steps or fewer frequencies"
                )
        self.frequencies_ghz = self.files[0].frequencies_ghz
        self.polarised = self.files[0].polarised

    def tell_origin(self, block: int, positions: np.ndarray) -> origin.Origin | None:
        """`block` picks a frequency, and `positions` are in wavelengths at that frequency."""
        blocks = [file.blocks[block] for file in self.files]
        return origin.tell_origin([each.field for each in blocks], _vectors(blocks[0]), positions)

    def fields(self, block: int, positions: np.ndarray | None) -> PortFields:
        """`positions` are needed where the files' phases count from one origin for all."""
        first = self.files[0]
        vectors = _vectors(first.blocks[block])
        if positions is not None:
            positions = positions + self._shared_offset(block, positions)
        notes, peak = first.notes.copy(), 0.0
        for port, file in enumerate(self.files):
            samples, field = file.blocks[block], file.blocks[block].field
            for warning in file.notes.warnings:
                notes.warn(warning)
            if positions is not None:  # what is left changes slowly, and so interpolates well
                field = origin.referred_to(positions[port], field, vectors)
            sphere = on_whole_circle(
                samples.theta, samples.phi, field, file.polarised, notes, file.name
            )
            if port == 0:
                theta, phi = sphere.theta, _columns(sphere.phi)
                table = np.empty((len(theta), len(phi), 2, len(self.files)), complex)
                if max(len(theta), len(phi)) > MAX_ANGLES:
                    raise InputError(f"{file.name} has over {MAX_ANGLES} values of theta or phi")
            table[..., port] = _on_grid(sphere, theta, phi)
            peak = max(peak, sphere.size.max())
        table /= peak
        reach = theta[0], theta[-1]
        if 2 <= (theta <= 90).sum() < len(theta) and abs(table[theta > 90]).max() < 1e-6:
            # Over a ground plane the field may stop with a step, about which a spline would ring.
            notes.add("Nothing radiates behind theta 90°.")
            reach, table, theta = (theta[0], 90), table[: (theta <= 90).sum()], theta[theta <= 90]
        if first.gain in ("gain", "directivity"):
            notes.warn(
                f"The files give {first.gain}, which hides how much power each port loses to "
                "mismatch and coupling. Realised gain or the field keeps their relative sizes."
            )
        gain_dbi = float(20 * np.log10(peak)) if first.gain == "realised gain" else None
        lookup = PortSplines(theta, phi, table, reach, self.polarised)
        planes = np.unique(first.blocks[block].phi.round(3) % 180)
        return PortFields(lookup, gain_dbi, notes, len(planes) == 1)

    def _shared_offset(self, block: int, positions: np.ndarray) -> np.ndarray:
        """The solver's origin need not be that of the positions. No level depends on which."""
        port = nearest_the_centre(positions)
        samples = self.files[port].blocks[block]
        vectors = _vectors(samples)
        field = origin.referred_to(positions[port], samples.field, vectors)
        offset = origin.phase_centre(field, vectors)
        return offset if np.linalg.norm(offset) > _NEAR_ENOUGH else np.zeros(3)


def nearest_the_centre(positions: np.ndarray) -> int:
    distances = np.linalg.norm(positions - positions.mean(axis=0), axis=1)
    return int(distances.round(6).argmin())


def _vectors(samples: Samples) -> np.ndarray:
    return np.stack(np.broadcast_arrays(*cosines(samples.theta[:, None], samples.phi)), axis=-1)


def _columns(phi: np.ndarray) -> np.ndarray:
    """φ once round. A spline cannot bridge a few cuts, so columns are put between those."""
    if np.diff(phi).max() <= _FEW_CUTS_DEG:
        return phi[:-1]
    steps = np.ceil(np.diff(phi) / 5).astype(int)
    gaps = zip(phi[:-1], phi[1:], steps, strict=True)
    return np.concatenate([np.linspace(*gap, endpoint=False) for gap in gaps])


def _on_grid(sphere: Sphere, theta: np.ndarray, phi: np.ndarray) -> np.ndarray:
    if len(phi) == len(sphere.phi) - 1:
        return sphere.field[:, :-1]
    down, across = np.meshgrid(theta, phi, indexing="ij")
    return np.stack(sphere(down.ravel(), across.ravel()), axis=-1).reshape(*down.shape, 2)


def _check_alike(file: SampledFile, first: SampledFile) -> None:
    def differ(what: str, own: str, other: str) -> InputError:
        return InputError(
            f"{file.name} has {own}, but {first.name} has {other}; all ports need the same {what}"
        )

    if not _same(file.frequencies_ghz, first.frequencies_ghz, 1e-6):
        raise differ("frequencies", _frequencies(file), _frequencies(first))
    for own, other in zip(file.blocks, first.blocks, strict=True):
        if not (_same(own.theta, other.theta, 1e-6) and _same(own.phi, other.phi, 1e-6)):
            raise differ("grid", _grid(own), _grid(other))
    # A gain whose peak happens to be 0 dB is read as having no scale, and fits any other.
    gains = (
        {file.gain, first.gain} if file.format != first.format else {file.gain, first.gain} - {""}
    )
    if file.polarised != first.polarised or len(gains) > 1:
        raise differ("quantity", _quantity(file), _quantity(first))


def _same(one: np.ndarray | list[float], other: np.ndarray | list[float], share: float) -> bool:
    return len(one) == len(other) and np.allclose(one, other, rtol=share)


def _frequencies(file: SampledFile) -> str:
    listed = [f"{ghz:g}" for ghz in file.frequencies_ghz]
    if len(listed) > 6:
        return f"{len(listed)} frequencies, {listed[0]}…{listed[-1]} GHz"
    return f"{', '.join(listed)} GHz" if listed else "no frequency"


def _grid(samples: Samples) -> str:
    axes = {"theta": samples.theta, "phi": samples.phi}
    return " and ".join(f"{name} {at[0]:g}…{at[-1]:g}° ({len(at)})" for name, at in axes.items())


def _quantity(file: SampledFile) -> str:
    return f"{file.gain or 'a field'} {'with' if file.polarised else 'without'} polarisation"
