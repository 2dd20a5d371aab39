"""The variables of a dipole search: the length, the gaps between tips, and then the phases.

Gaps cannot overlap, as spacings could. Phases are offsets in radians from those that steer the
beam, so moving a dipole does not swing the beam away. The first feed has none, and at broadside,
as in the paper, no feed has.
"""

from typing import Any

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.results.result import Result
from swarmbeam.solvers.mom import Dipoles, Driven
from swarmbeam.study.tables.dipoles import DipoleDesign, DipolesTable


class Layout:
    def __init__(self, table: DipolesTable) -> None:
        self.table, gaps = table, table.count - 1
        self.steered = table.direction_deg != 90
        self.aim = float(np.cos(np.radians(table.direction_deg))) if self.steered else 0.0
        sizes = [1, gaps, gaps if self.steered else 0]
        self.lower = np.repeat([table.min_length, table.min_gap, -np.pi / 2], sizes).astype(float)
        self.upper = np.repeat([table.max_length, table.max_gap, np.pi / 2], sizes).astype(float)
        self.gaps, self.offsets = slice(1, 1 + gaps), slice(1 + gaps, None)

        before = np.tri(table.count, gaps, -1)
        centres = np.zeros((table.count, len(self.lower)))
        centres[:, 0], centres[:, self.gaps] = np.arange(table.count), before
        phases = -2 * np.pi * self.aim * centres
        phases[1:, self.offsets] = np.eye(gaps, sizes[2])
        self.matrix = np.vstack([np.eye(1, len(self.lower)), centres, phases])
        """Times the variables, it gives the length, each centre and each phase."""

    def unpack(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The lengths, the centres and the complex feeds of each row of `points`."""
        # Not a matrix product, whose rounding could depend on how many rows there are.
        centres, phases = np.zeros((2, len(points), self.table.count))
        centres[:, 1:] = np.cumsum(points[:, :1] + points[:, self.gaps], axis=1)
        if self.steered:
            phases[:, 1:] = points[:, self.offsets] - 2 * np.pi * self.aim * centres[:, 1:]
        return points[:, 0].copy(), centres, np.exp(1j * phases)

    def design(self, x: np.ndarray) -> DipoleDesign:
        phases = np.angle(self.unpack(x[None])[2][0], deg=True)
        keys: dict[str, Any] = {"spacings": x[0] + x[self.gaps], "phases_deg": phases}
        return DipoleDesign(length=x[0], **keys)

    def point(self, design: DipoleDesign) -> np.ndarray:
        """The point of the search's box that is nearest to a design."""
        spacings, feeds = np.array(design.spacings), self.feeds(design)
        offsets = np.angle(feeds[1:] / feeds[0] * np.exp(2j * np.pi * self.aim * spacings.cumsum()))
        x = np.r_[design.length, spacings - design.length, offsets][: len(self.lower)]
        return np.clip(x, self.lower, self.upper)

    def moved(self, design: DipoleDesign, spacings: np.ndarray) -> DipoleDesign:
        """A design with other spacings, and phases that keep its beam where it was."""
        shifts = np.append(0, np.cumsum(spacings - design.spacings))
        feeds = self.feeds(design) * np.exp(-2j * np.pi * self.aim * shifts)
        phases = design.phases_deg and np.angle(feeds, deg=True).round(3).tolist()
        return DipoleDesign(length=design.length, spacings=spacings.tolist(), phases_deg=phases)

    def feeds(self, design: DipoleDesign) -> np.ndarray:
        if design.phases_deg is None:
            return np.exp(-2j * np.pi * self.aim * np.cumsum([0, *design.spacings]))
        return np.exp(1j * np.radians(design.phases_deg))

    def drive(self, design: DipoleDesign, modes: int | None = None) -> Driven:
        """The analysis of a design; by default on the verdict's model."""
        wires = Dipoles(design.length, design.spacings, self.table.radius, modes)
        return wires.drive(self.feeds(design), self.table.drive)

    def even(self) -> DipoleDesign:
        """Evenly spaced dipoles near resonance, to show when a study gives no design."""
        gap = 0.75 / (1 + abs(self.aim)) - 0.475
        x = np.zeros(len(self.lower))
        x[0], x[self.gaps] = 0.475, gap
        design = self.design(np.clip(x, self.lower, self.upper))
        return DipoleDesign(length=design.length, spacings=design.spacings)

    def tapered(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """Random arrays that crowd towards the middle: how equal currents imitate a taper."""
        outwards = np.abs(np.linspace(-1, 1, self.table.count + 1)[1:-1])
        widest = 1 / (1 + abs(self.aim))  # beyond this spacing a grating lobe appears
        middle = widest * rng.uniform(0.55, 0.9, (count, 1))
        growth = rng.uniform(0.1, 0.8, (count, 1)) * outwards ** rng.uniform(1.5, 4, (count, 1))
        points = np.zeros((count, len(self.lower)))
        points[:, 0] = rng.uniform(0.46, 0.5, count)
        points[:, self.gaps] = middle * (1 + growth) - points[:, :1]
        return self.shaken(points, rng, 0.02)

    def shaken(self, points: np.ndarray, rng: np.random.Generator, size: float) -> np.ndarray:
        """`points` with each dipole moved by about `size` wavelengths, and its phase turned."""
        shaken, moves = points.copy(), rng.normal(0, size, (len(points), self.table.count))
        shaken[:, self.gaps] += np.diff(moves)
        shaken[:, self.offsets] += rng.normal(0, 2 * size, shaken[:, self.offsets].shape)
        return np.clip(shaken, self.lower, self.upper)


def driven_by(result: Result) -> Driven:
    """The analysis of a result's design. A result file may have been edited, so it is checked."""
    if not result.design:
        raise InputError("the result has no design")
    study = result.study.replace(design=None).replace(design=result.design)
    return Layout(study.table_as(DipolesTable)).drive(study.design_as(DipoleDesign))
