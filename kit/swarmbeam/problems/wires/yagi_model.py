"""A Yagi's gain, front-to-back ratio and impedance, for many designs and frequencies at once."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.solvers import mom

SEARCH_MODES = 3


class Figures(NamedTuple):
    """Each is [design, frequency]."""

    gain_dbi: np.ndarray
    front_to_back_db: np.ndarray
    ohms: np.ndarray


class YagiModel:
    """The verdict's model, or with `coarse` the search's, which is four times as quick."""

    def __init__(self, radius: float, coarse: bool = False, modes: int | None = None) -> None:
        self.radius, self.coarse = radius, coarse
        self.modes = SEARCH_MODES if coarse else modes or mom.wire_modes(radius)

    def figures(
        self, lengths: ArrayLike, spacings: ArrayLike, ratios: ArrayLike = (1.0,)
    ) -> Figures:
        """`lengths` and `spacings` have a row for each design. `ratios` multiply the frequency."""
        longer, siemens = self._correction if self.coarse else (0.0, 0.0)
        gain, ratio, ohms = self._plain(np.atleast_2d(lengths) + longer, spacings, ratios)
        return Figures(gain, ratio, 1 / (1 / ohms + 1j * siemens))

    def _plain(self, lengths: np.ndarray, spacings: ArrayLike, ratios: ArrayLike) -> Figures:
        scales, places = np.asarray(ratios, float)[:, None], np.zeros(lengths.shape)
        places[:, 1:] = np.cumsum(np.atleast_2d(spacings), axis=1)
        shape = len(lengths), len(scales)
        lengths, places = (
            (each[:, None] * scales).reshape(-1, each.shape[1]) for each in (lengths, places)
        )
        radii = np.tile(self.radius * scales[:, 0], shape[0])
        gains, ohms = mom.compiled().survey_yagis(lengths, places, radii, self.modes)
        front, back = mom.decibels(gains.T).reshape(2, *shape)
        return Figures(front, front - back, ohms.reshape(shape))

    @cached_property
    def _correction(self) -> tuple[float, float]:
        """The length to add to each coarse wire, and the susceptance to add across its feed.

        Too few modes hold too little charge at the tips and at the gap. These two make up for that,
        and are fitted to the verdict's model on a few Yagis of three wires.
        """
        lengths = np.array([[0.49, 0.47, director] for director in np.linspace(0.41, 0.455, 6)])
        wires = np.tile([0.2, 0.2], (len(lengths), 1)), [1.0]
        fine = YagiModel(self.radius)._plain(lengths, *wires)
        longer = 0.0
        for _ in range(3):  # Gauss and Newton's method, on the conductances
            here, beyond = (self._plain(lengths + longer + step, *wires).ohms for step in (0, 1e-4))
            slope, miss = (1 / beyond - 1 / here).real / 1e-4, (1 / fine.ohms - 1 / here).real
            longer += float(np.vdot(slope, miss) / np.vdot(slope, slope))
        return longer, float(np.mean(1 / fine.ohms - 1 / here).imag)
