"""The acceptance test. Every figure is worked out here, from the design and the brief alone."""

from functools import cache
from typing import NamedTuple

import numpy as np

from swarmbeam.solvers.mom import decibels
from swarmbeam_widgets.capstone.project.antenna import (
    Antenna,
    antenna,
    beam_index,
    limits_db,
    regions,
    rounded,
)
from swarmbeam_widgets.capstone.project.briefs import LEAST_YIELD, Brief
from swarmbeam_widgets.capstone.project.design import CALIBRATIONS, MOST, Calibration, Design

BUILDS = 400


class Check(NamedTuple):
    name: str
    value: float
    limit: float
    unit: str
    at_least: bool = False

    @property
    def margin(self) -> float:
        """In the check's own unit, and negative for a miss."""
        return self.value - self.limit if self.at_least else self.limit - self.value

    @property
    def met(self) -> bool:
        return self.margin >= 0

    @property
    def asked(self) -> str:
        return f"at {'least' if self.at_least else 'most'} {self.limit:g}{self.unit}"

    @property
    def found(self) -> str:
        return f"{self.value:g}{self.unit}"


class Report(NamedTuple):
    brief: Brief
    requirements: list[Check]
    price: Check
    levels_db: np.ndarray
    """[frequency, direction], from the signal in the beam's direction."""
    weights: np.ndarray
    """As the hardware sets them."""

    @property
    def works(self) -> bool:
        """Whether it meets every requirement, at whatever price."""
        return all(check.met for check in self.requirements)

    @property
    def passed(self) -> bool:
        return self.works and self.price.met

    @property
    def score(self) -> int:
        """100 at the best known price, and more below it. A design that does not work has 0."""
        return int(100 * self.brief.best_price // self.price.value) if self.works else 0

    def __str__(self) -> str:
        misses = [check for check in (*self.requirements, self.price) if not check.met]
        told = "; ".join(f"{miss.name.lower()} {miss.found} ({miss.asked})" for miss in misses)
        verdict = "Passed" if self.passed else "Not passed"
        return f"{verdict}, with a score of {self.score}" + (f": {told}." if told else ".")


def judge(asked: Brief, design: Design) -> Report:
    """Each figure is the worst of the three frequencies, once the weights are rounded."""
    built = antenna(
        asked, np.array(design.positions), design.length, design.height, design.delay_lines
    )
    weights = rounded(design.weights, design.phase_bits)
    checks, levels_db = without_errors(asked, built, weights)
    passing = yield_percent(asked, built, weights, CALIBRATIONS[design.calibration])
    checks.append(Check("Yield", passing, LEAST_YIELD, "%", at_least=True))
    return Report(asked, checks, Check("Price", design.price, asked.budget, ""), levels_db, weights)


def without_errors(
    asked: Brief, built: Antenna, weights: np.ndarray
) -> tuple[list[Check], np.ndarray]:
    """The checks on a perfect build, read to two decimals, and its levels in dB."""
    waves = weights / np.linalg.norm(weights)
    gains_dbi = decibels(np.abs(built.fields @ waves) ** 2)
    signal_dbi = gains_dbi[:, beam_index(asked)]
    levels_db = gains_dbi - signal_dbi[:, None]
    reflected = 100 * np.sum(np.abs(built.scattering @ waves) ** 2, axis=1)
    lobes, notch = regions(asked)
    checks = [
        Check("Gain", signal_dbi.min(), asked.gain_dbi, " dBi", at_least=True),
        Check("Side lobes", levels_db[:, lobes].max(), asked.sidelobe_db, " dB"),
        Check("Notch", levels_db[:, notch].max(), asked.notch_db, " dB"),
        Check("Reflected power", reflected.max(), asked.reflected_percent, "%"),
    ]
    return [check._replace(value=round(float(check.value), 2)) for check in checks], levels_db


def yield_percent(asked: Brief, built: Antenna, weights: np.ndarray, errors: Calibration) -> float:
    """The share of builds that keep the side lobes and the notch at all three frequencies."""
    gain, phase = _deviates()[:, : len(weights)]
    factors = 10 ** (gain * errors.amplitude_db / 20 + 0j)
    builds = weights[:, None] * factors * np.exp(1j * np.radians(phase * errors.phase_deg))
    limits = 10 ** (limits_db(asked)[:, None] / 20)
    for fields in built.fields:
        patterns = np.abs(fields @ builds)  # [direction, build]
        builds = builds[:, np.all(patterns / limits <= patterns[beam_index(asked)], axis=0)]
    return 100 * builds.shape[1] / BUILDS


@cache
def _deviates() -> np.ndarray:
    """The same builds for everyone. This is the one stream that NumPy promises never to change."""
    return np.random.RandomState(0).standard_normal((2, MOST, BUILDS))
