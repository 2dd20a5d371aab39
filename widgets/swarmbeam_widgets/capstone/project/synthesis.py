"""From the choices on the project's page to a design: the layout, and weights to go with it."""

from typing import NamedTuple

import numpy as np

from swarmbeam_widgets.capstone.project.antenna import (
    Antenna,
    antenna,
    beam_index,
    limits_db,
    regions,
    rounded,
)
from swarmbeam_widgets.capstone.project.briefs import Brief
from swarmbeam_widgets.capstone.project.design import Design, checked, price

ROUNDS = 30
ROUNDINGS = 24


class Choices(NamedTuple):
    """The defaults are a plain half-wave array, near resonance. Lengths are in wavelengths."""

    dipoles: int = 16
    spacing: float = 0.5
    spread: float = 0.0
    """How much wider the outermost gaps are than the middle one, as a share of it."""
    length: float = 0.45
    height: float = 0.25
    phase_bits: int = 5
    calibration: str = "basic"
    delay_lines: bool = False
    sidelobe_margin_db: float = 2.0
    notch_margin_db: float = 6.0

    @property
    def positions(self) -> np.ndarray:
        gaps = self.spacing * (1 + self.spread * np.linspace(-1, 1, self.dipoles - 1) ** 2)
        return np.r_[0, np.cumsum(gaps)] - gaps.sum() / 2

    @property
    def price(self) -> int:
        return price(self.dipoles, self.phase_bits, self.calibration, self.delay_lines)

    def antenna(self, asked: Brief) -> Antenna:
        return antenna(asked, self.positions, self.length, self.height, self.delay_lines)


def synthesise(asked: Brief, chosen: Choices) -> Design:
    built = chosen.antenna(asked)
    ideal = most_gain(asked, built, chosen.sidelobe_margin_db, chosen.notch_margin_db)
    weights = best_rounding(asked, built, ideal, chosen.phase_bits)
    kept = ("length", "height", "phase_bits", "calibration", "delay_lines")
    return checked(
        {name: getattr(chosen, name) for name in kept}
        | {"positions": chosen.positions}
        | {"amplitudes": np.abs(weights), "phases_deg": np.angle(weights, deg=True)}
    )


def most_gain(
    asked: Brief, built: Antenna, sidelobe_margin_db: float, notch_margin_db: float
) -> np.ndarray:
    """Weights with about the most gain under the lowered mask, or else the least excess over it.

    It is least squares, reweighted as in Lawson's method: the penalty on each direction grows while
    the pattern is over the mask there, and fades while it is under.
    """
    lobes, notch = regions(asked)
    lowered_db = limits_db(asked) - np.where(notch, notch_margin_db, sidelobe_margin_db)
    # Whole degrees are enough, with the two edges of the main beam.
    edges = np.abs(np.gradient(lobes.astype(float))) > 0
    sampled = (lobes | notch) & (edges | (np.arange(len(lobes)) % 2 == 0))
    rows = np.vstack(list(built.fields[:, sampled] / 10 ** (lowered_db[sampled, None] / 20)))
    signals = built.fields[:, beam_index(asked)]
    frequency = np.repeat(np.arange(len(signals)), np.count_nonzero(sampled))
    adjoint, power = rows.conj().T, np.eye(rows.shape[1])
    penalties = np.full(len(rows), 1 / np.sum(np.abs(rows) ** 2) * len(power))
    for _ in range(ROUNDS):
        weights = np.linalg.solve(power + (adjoint * penalties) @ rows, signals[1].conj())
        excess = np.abs(rows @ weights) / np.abs(signals @ weights)[frequency]
        penalties = penalties * excess**1.5
        penalties /= max(1, penalties.sum() / 10)  # an impossible mask would raise them for ever
    return weights / np.abs(weights).max()


def best_rounding(asked: Brief, built: Antenna, ideal: np.ndarray, phase_bits: int) -> np.ndarray:
    """A phase common to all channels changes only how they round. This takes the luckiest."""
    turns = np.exp(2j * np.pi * np.arange(ROUNDINGS) / ROUNDINGS / 2**phase_bits)
    tried = rounded(np.outer(turns, ideal), phase_bits)
    return tried[np.argmax(headroom(asked, built, tried.T))]


def headroom(asked: Brief, built: Antenna, weights: np.ndarray) -> np.ndarray:
    """For weights [port, set]: the stray field that each set could bear, over its signal."""
    patterns = np.abs(built.fields @ weights)
    levels = patterns / patterns[:, [beam_index(asked)]]
    return np.min(10 ** (limits_db(asked)[:, None] / 20) - levels, axis=(0, 1))
