"""A Yagi's gain, front-to-back ratio and impedance, for many designs and frequencies at once."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.solvers import mom
from swarmbeam.study.tables.yagi import LONGEST, SHORTEST

SEARCH_MODES = 3


class Figures(NamedTuple):
    """Each is [design, frequency]."""

    gain_dbi: np.ndarray
    front_to_back_db: np.ndarray
    ohms: np.ndarray


class YagiModel:
    """The verdict's model, or with `coarse` the search's, which is five times as quick."""

    def __init__(self, radius: float, coarse: bool = False, modes: int | None = None) -> None:
        self.radius, self.coarse = radius, coarse
        self.modes = SEARCH_MODES if coarse else modes or mom.wire_modes(radius)

    def figures(
        self, lengths: ArrayLike, spacings: ArrayLike, ratios: ArrayLike = (1.0,)
    ) -> Figures:
        """`lengths` and `spacings` have a row for each design. `ratios` multiply the frequency."""
        lengths, ratios = np.atleast_2d(lengths), np.asarray(ratios, float)
        places = np.zeros(lengths.shape)
        places[:, 1:] = np.cumsum(np.atleast_2d(spacings), axis=1)
        shape, count = (len(lengths), len(ratios)), lengths.shape[1]
        lengths, places = (
            (each[:, None] * ratios[:, None]).reshape(-1, count) for each in (lengths, places)
        )
        radii = np.tile(self.radius * ratios, shape[0])
        series = np.interp(lengths, *self._correction) if self.coarse else 0j * lengths
        gains, ohms = mom.compiled().survey_yagis(lengths, places, radii, series, self.modes)
        front, back = mom.decibels(gains.T).reshape(2, *shape)
        return Figures(front, front - back, ohms.reshape(shape))

    @cached_property
    def _correction(self) -> tuple[np.ndarray, np.ndarray]:
        """Lengths, and the ohms in a coarse wire's centre that make it scatter as a fine one does.

        The coarse model's error lies in each wire's own tips, and acts like a change of its length.
        """
        lengths = np.linspace(0.9 * SHORTEST, 1.1 * LONGEST, 12)
        fine, coarse = (
            np.array([self._scatterer(length, modes) for length in lengths])
            for modes in (mom.wire_modes(self.radius), self.modes)
        )
        # How a resonant scatterer answers a wave goes as R / (R + jX), so X / R must be the same.
        return lengths, 1j * (fine.imag / fine.real * coarse.real - coarse.imag)

    def _scatterer(self, length: float, modes: int) -> complex:
        return complex(
            mom.Wires([[0, 0, 0]], length, self.radius, modes=modes).port_impedances()[0, 0]
        )
