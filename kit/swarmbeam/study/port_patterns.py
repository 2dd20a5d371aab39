"""The ports of a study, from its files. Each step is done once, until a file changes."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from swarmbeam.arrays.elements import Polarisation
from swarmbeam.arrays.own_patterns import Ports
from swarmbeam.errors import InputError
from swarmbeam.files.patterns import open_pattern
from swarmbeam.files.patterns.origin import Origin
from swarmbeam.files.patterns.ports import PortFields, PortFiles
from swarmbeam.files.reading import AS_HEADED, Reading
from swarmbeam.study import linked

MAX_BYTES = 2**30
"""Of all the files together."""
FURTHEST = 0.1
"""How far a study's frequency may be outside those of its files, as a share."""


class UnclearOrigin(InputError):
    """The user must say where the files' phases count from."""


class PortPatterns:
    """`positions` are [port, xyz], in wavelengths at `centre_ghz`, or at the files' lowest."""

    def __init__(
        self,
        paths: Sequence[str],
        positions: np.ndarray,
        centre_ghz: float | None,
        origin: Origin | None,
        reading: Reading = AS_HEADED,
    ) -> None:
        self._kept = _kept(paths, reading)
        self.files, self._positions = self._kept.files, positions
        listed, name = self.files.frequencies_ghz, self.files.files[0].name
        self.centre_ghz = centre_ghz or (listed[0] if listed else None)
        if centre_ghz and listed:
            nearest = float(np.clip(centre_ghz, listed[0], listed[-1]))
            if abs(centre_ghz / nearest - 1) > FURTHEST:
                raise InputError(f"{name} is for {nearest:g} GHz, and the study {centre_ghz:g} GHz")
        if not (origin := origin or self.told_origin()):
            raise UnclearOrigin(
                f"it is not clear where the phases in {name} and the other files count from. Give "
                'element.phase_origin: "element" for each one\'s own position, or "array" for one '
                "point. Check too that the files are in the order of the positions"
            )
        self.origin: Origin = origin

    def told_origin(self) -> Origin | None:
        """What the data say, whatever the study does."""
        block = self._block(None)
        return self._kept.origin(block, self._places(block))

    def fields(self, ghz: float | None = None) -> PortFields:
        """At the files' nearest frequency."""
        return self._kept.fields(*self._key(ghz))

    def radiator(self, ghz: float | None, polarisation: Polarisation, ludwig: int) -> Ports:
        if polarisation != "total" and not self.files.polarised:
            raise InputError("element.polarisation: the files do not say which way fields point")
        return self._kept.ports(*self._key(ghz), polarisation, ludwig)

    def _key(self, ghz: float | None) -> tuple[int, bytes | None]:
        block = self._block(ghz)
        return block, self._places(block) if self.origin == "array" else None

    def _block(self, ghz: float | None) -> int:
        listed = np.array(self.files.frequencies_ghz or [0])
        return int(abs(listed - (ghz or self.centre_ghz or 0)).argmin())

    def _places(self, block: int) -> bytes:
        """The positions in wavelengths at that block's own frequency, as a key."""
        listed = self.files.frequencies_ghz
        ratio = listed[block] / self.centre_ghz if listed and self.centre_ghz else 1
        return (self._positions * ratio).round(10).tobytes()


class _Kept:
    """One set of files, and what has been worked out from them. It all goes when they do."""

    def __init__(self, files: PortFiles) -> None:
        self.files = files
        self.origin = lru_cache(maxsize=16)(self._origin)
        self.fields = lru_cache(maxsize=len(files.frequencies_ghz) + 2)(self._fields)
        self.ports = lru_cache(maxsize=len(files.frequencies_ghz) + 2)(self._ports)

    def _origin(self, block: int, places: bytes) -> Origin | None:
        return self.files.tell_origin(block, np.frombuffer(places).reshape(-1, 3))

    def _fields(self, block: int, places: bytes | None) -> PortFields:
        return self.files.fields(block, np.frombuffer(places).reshape(-1, 3) if places else None)

    def _ports(
        self, block: int, places: bytes | None, polarisation: Polarisation, ludwig: int
    ) -> Ports:
        lookup, gain_dbi, *_ = self.fields(block, places)
        return Ports(lookup, gain_dbi, polarisation=polarisation, ludwig=ludwig)


def frequencies_ghz(paths: Sequence[str]) -> list[float]:
    """In rising order."""
    return list(_kept(paths, AS_HEADED).files.frequencies_ghz)


def _kept(paths: Sequence[str], reading: Reading) -> _Kept:
    return _read(tuple(paths), tuple(map(linked.version, paths)), reading)


@lru_cache(maxsize=2)
def _read(paths: tuple[str, ...], versions: tuple[linked.Version, ...], reading: Reading) -> _Kept:
    if sum(size for _, size in versions) > MAX_BYTES:
        raise InputError(f"the ports' files are larger than the limit of {MAX_BYTES >> 20} MB")
    named = zip(paths, linked.short_names(paths), strict=True)
    return _Kept(
        PortFiles(open_pattern(linked.content(path), name, reading) for path, name in named)
    )
