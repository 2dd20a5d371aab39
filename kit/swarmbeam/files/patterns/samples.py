"""A file's own numbers at each of its frequencies, before they are scaled or interpolated."""

from dataclasses import dataclass

import numpy as np

from swarmbeam.files.patterns.pattern import Pattern, choose_frequency
from swarmbeam.files.patterns.sphere import on_sphere


@dataclass(eq=False)
class Samples:
    """`field` is [θ, φ, component], on the file's own axes in degrees."""

    theta: np.ndarray
    phi: np.ndarray
    field: np.ndarray
    frequency_ghz: float | None


@dataclass(eq=False)
class SampledFile:
    name: str
    format: str
    blocks: list[Samples]
    """One for each frequency."""
    notes: list[str]
    polarised: bool = True
    """Whether the components are Eθ and Eφ, with phase."""
    phased: bool = True
    """Components may have a phase, and yet not say which way they point."""
    gain: str = ""
    """What the field's squared length is: "realised gain", "gain", "directivity", or unknown."""

    @property
    def frequencies_ghz(self) -> list[float]:
        return [block.frequency_ghz for block in self.blocks if block.frequency_ghz]

    def pattern(self, frequency_ghz: float | None) -> Pattern:
        """At the nearest frequency, or else the first."""
        notes, listed = list(self.notes), self.frequencies_ghz
        block = self.blocks[choose_frequency(listed, frequency_ghz, notes) if listed else 0]
        size = np.hypot(abs(block.field[..., 0]), abs(block.field[..., 1]))
        field = block.field if self.polarised else np.multiply.outer(size, [1 + 0j, 0])
        pattern = on_sphere(
            self.format, block.theta, block.phi, field, self.polarised, notes, self.name
        )
        pattern.notes, pattern.frequency_ghz = list(dict.fromkeys(notes)), block.frequency_ghz
        if self.gain:
            pattern.peak_dbi = round(float(20 * np.log10(size.max())), 6)
        return pattern
