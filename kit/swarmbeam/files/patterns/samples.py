"""A file's own numbers at each of its frequencies, before they are scaled or interpolated."""

from dataclasses import dataclass

import numpy as np

from swarmbeam.files.patterns.bases import length
from swarmbeam.files.patterns.boresight import FacingZ, facing_z
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.patterns.pattern import Pattern, choose_frequency, span
from swarmbeam.files.patterns.sphere import on_sphere


@dataclass(eq=False)
class Samples:
    """`field` is [θ, φ, component], on the file's own axes in degrees."""

    theta: np.ndarray
    phi: np.ndarray
    field: np.ndarray
    frequency_ghz: float | None
    peak_dbi: float | None = None
    """Where the file gives a gain beside a field in volts."""


@dataclass(eq=False)
class SampledFile:
    name: str
    format: str
    blocks: list[Samples]
    """One for each frequency."""
    notes: Notes
    polarised: bool = True
    """Whether the components are Eθ and Eφ, with phase."""
    phased: bool = True
    """Components may have a phase, and yet not say which way they point."""
    gain: str = ""
    """What the field's squared length is: "realised gain", "gain", "directivity", or unknown."""
    upright: bool = False
    """Whether the antenna faces +x in the file's axes, and is to be turned to +z."""

    @property
    def frequencies_ghz(self) -> list[float]:
        return [block.frequency_ghz for block in self.blocks if block.frequency_ghz]

    def pattern(self, frequency_ghz: float | None) -> Pattern:
        """At the nearest frequency, or else the first."""
        notes, listed = self.notes.copy(), self.frequencies_ghz
        block = self.blocks[choose_frequency(listed, frequency_ghz, notes) if listed else 0]
        size = length(block.field)
        field = block.field if self.polarised else np.multiply.outer(size, [1 + 0j, 0])
        form = "upright" if self.upright else self.format
        pattern = on_sphere(form, block.theta, block.phi, field, self.polarised, notes, self.name)
        pattern.format, pattern.frequency_ghz = self.format, block.frequency_ghz
        pattern.peak_dbi = block.peak_dbi
        if self.gain:
            pattern.peak_dbi = round(float(20 * np.log10(size.max())), 6)
        if self.upright:
            notes.add("Boresight is +z, down is +x, and azimuth grows towards +y.")
            pattern.fields = FacingZ(pattern.fields, self.polarised)
            pattern.peak_deg = facing_z(*pattern.peak_deg)
            pattern.grid = {"elevation_deg": span(90 - block.theta), "azimuth_deg": span(block.phi)}
        pattern.warnings += pattern.doubts_at(frequency_ghz)
        pattern.check_facing()
        return pattern
