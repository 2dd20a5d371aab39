"""The most gain or EIRP under a mask, by the augmented Lagrangian.

Each sampled limit gets a multiplier: its price, in dB of the goal for a dB of the limit. A round
minimises the goal's loss plus those prices and a quadratic penalty, and then moves each price by
how far its limit is broken. Unlike a penalty alone, this ends on the limit, and not beyond it.

Levels are in nepers. Upper limits count from the highest sample in the beam's window. Lower limits
count from a roof, a variable of its own that no sample may pass: counted from the highest sample,
they would have a kink wherever two ripples tie.
"""

from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.certificate import Prices
from swarmbeam.arrays.hardware import NEPERS_PER_DB
from swarmbeam.optimize.local import descend, one_thread
from swarmbeam.optimize.newton import newton
from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.samples import Samples

MOST_FOR_NEWTON = 200
"""Variables. Beyond this, a Hessian costs more than the steps that it saves."""


class Round(NamedTuple):
    x: np.ndarray
    multipliers: np.ndarray
    """[upper or lower, pattern, direction]"""
    violation_db: float
    evaluations: int
    on_ports: np.ndarray
    """The multipliers of the active reflections; empty where they have no limit."""


class Lagrangian:
    def __init__(
        self, samples: Samples, code: Encoding, eirp: bool, pin: np.ndarray | None = None
    ) -> None:
        self.samples, self.code, self.eirp = samples, code, eirp
        self.window = samples.upper_db >= 0
        self.may_peak = samples.upper_db >= samples.upper_db.max(axis=1, keepdims=True)
        if pin is not None:
            nearness = pin @ samples.response.directions.vectors
            self.may_peak = (nearness == nearness.max())[None]
            self.window = np.zeros_like(self.window)  # the pin is the roof too
        self.upper = np.exp(NEPERS_PER_DB * samples.upper_db)
        self.served = np.nonzero(np.isfinite(samples.lower_db))
        self.lower = NEPERS_PER_DB * samples.lower_db[self.served]
        self.beams = np.arange(len(self.upper))

    def round(
        self,
        x: np.ndarray,
        multipliers: np.ndarray,
        penalty: float,
        budget: int,
        on_ports: np.ndarray | float = 0.0,
    ) -> Round:
        code, self.on_ports = self.code, on_ports
        self.mismatch = self.price_ports = np.empty(0)
        self.above, self.below = multipliers[0], multipliers[1][self.served]
        self.penalty = penalty
        # A deep limit has a low price, and as stiff a penalty there would only slow the steps.
        self.penalties = penalty * self.upper
        weights = code.weights(x)
        # In these units, a step in any variable moves the weights by about the same share.
        share = code.sensitivity(x) / np.linalg.norm(weights)
        self.units = np.append(share, np.ones(len(self.beams)))
        roofs = np.log(self.samples.sizes(weights).max(axis=1) + 1e-15)
        low, high = code.polish_bounds(scale_is_free=not self.eirp)
        free = np.full(len(roofs), np.inf)
        bounds = np.append(low, -free) * self.units, np.append(high, free) * self.units
        start = np.clip(np.append(x, roofs) * self.units, *bounds)
        if len(x) <= MOST_FOR_NEWTON:
            with one_thread():
                best, used = newton(self.cost, self.curvature, start, bounds, budget, 1e-5)
        else:
            best, used = descend(self.cost, start, bounds, budget, -np.inf)
        if not np.array_equal(best, self.z):
            self.cost(best)
        prices = np.zeros_like(multipliers)
        prices[0], prices[1][self.served] = self.price_above, self.price_below
        worst = max(np.log1p(self.over.max()), self.under.max(initial=0))
        worst = max(worst, self.mismatch.max(initial=0))
        return Round(self.x, prices, worst / NEPERS_PER_DB, used, self.price_ports)

    def prices(self) -> list[Prices]:
        """For each beam, the multipliers of the last round as prices on powers."""
        found, vectors = [], self.samples.response.directions.vectors
        for beam, weights in enumerate(self.weights):
            above = np.flatnonzero(self.price_above[beam])
            own = (self.served[0] == beam) & (self.price_below > 0)
            directions = np.append(above, self.served[1][own])
            signed = np.append(self.price_above[beam, above], -self.price_below[own])
            limits = np.append(self.upper[beam, above], np.exp(self.lower[own])) ** 2
            if self.eirp:  # how hard each weight presses on its amplifier's limit
                pressed = -(self.by_weight[beam] * weights.conj()).real
                on_elements = np.where(np.abs(weights) > 0.999, pressed, 0).clip(1e-9)
            else:
                on_elements = np.full(len(weights), 1 / self.power)
            powers = limits * self.size[beam, self.peaks[beam]] ** 2
            found.append(Prices(vectors[:, directions], signed / powers, limits, on_elements))
        return found

    def cost(self, z: np.ndarray) -> tuple[float, np.ndarray]:
        """The value and its gradient. What it works out is kept for `curvature`."""
        beams, served = self.beams, self.served
        self.z, point = z.copy(), z / self.units
        self.x, roofs = point[: -len(beams)], point[-len(beams) :]
        self.weights = weights = self.code.weights(self.x)
        field = self.samples.field(weights)
        self.size = size = self.samples.size(field) + 1e-15
        self.peaks = peaks = np.where(self.may_peak, size, 0).argmax(axis=1)
        top = size[beams, peaks]

        counted_from = np.where(self.window, np.exp(roofs)[:, None], top[:, None])
        self.ratio = size / (self.upper * counted_from)
        self.over = self.ratio - 1
        self.under = self.lower + roofs[served[0]] - np.log(size[served])
        self.price_above = np.maximum(self.above + self.penalties * self.over, 0)
        self.price_below = np.maximum(self.below + self.penalty * self.under, 0)
        squares = np.vdot(self.price_above, self.price_above / self.penalties)
        squares += self.price_below @ self.price_below / self.penalty
        value = squares / 2 - np.log(top).mean()

        # The slopes by each sample's level, by the roofs, and then by the weights.
        self.slopes = slopes = self.price_above * self.ratio
        on_roof = (slopes * self.window).sum(axis=1)
        by_roof = np.bincount(served[0], self.price_below, len(beams)) - on_roof
        slopes[beams, peaks] -= slopes.sum(axis=1) - on_roof + 1 / len(beams)
        slopes[served] -= self.price_below
        self.by_weight = self.samples.adjoint(self.samples.scaled(field, slopes / size**2))
        if match := self.samples.match:
            fed = self.samples.fed(weights)
            self.mismatch, self.waves = match.excess(fed)
            self.price_ports = prices = np.maximum(self.on_ports + self.penalty * self.mismatch, 0)
            value += np.vdot(prices, prices) / (2 * self.penalty)
            self.by_weight += self.samples.gathered(match.gradient(fed, self.waves, prices))
        if not self.eirp:
            self.power = np.vdot(weights, weights).real
            value += np.log(self.power) / 2
            self.by_weight += weights / self.power
        gradient = np.append(self.code.gradient(self.x, self.by_weight), by_roof)
        return float(value), gradient / self.units

    def curvature(self) -> np.ndarray:
        count, beams = len(self.x), len(self.beams)
        jacobian, bending = self.code.second_order(self.x, self.by_weight)
        hessian = np.zeros((count + beams, count + beams))
        stiff_below = np.zeros(self.slopes.shape)
        stiff_below[self.served] = np.where(self.price_below > 0, self.penalty, 0)
        stiff_above = np.where(self.price_above > 0, self.penalties * self.ratio, 0)
        stiff_above = (stiff_above + self.price_above) * self.ratio
        for beam, peak in enumerate(self.peaks):
            active = np.append(np.flatnonzero(self.slopes[beam]), peak)
            moves, across = self._moves(beam, active, jacobian)
            if across is not None:
                bending += (across.conj().T @ (self.slopes[beam, active[:-1], None] * across)).real
            level, phase, top = moves.real[:-1], moves.imag[:-1], moves.real[-1]
            active = active[:-1]
            slopes, on_roof = self.slopes[beam, active, None], self.window[beam, active, None]
            bending += phase.T @ (slopes * phase) - level.T @ (slopes * level)
            roof = np.eye(beams)[beam]
            above = np.hstack([level - np.where(on_roof, 0, top), np.where(on_roof, -roof, 0)])
            hessian += above.T @ (stiff_above[beam, active, None] * above)
            if stiff_below[beam].any():
                below = np.hstack([level, np.tile(-roof, (len(level), 1))])
                hessian += below.T @ (stiff_below[beam, active, None] * below)
        if self.samples.match:
            bending += self._ports_curvature(jacobian)
        if not self.eirp:
            flat = jacobian.reshape(-1, count)
            growth = (self.weights.ravel().conj() @ flat).real / self.power
            bending += (flat.conj().T @ flat).real / self.power - 2 * np.outer(growth, growth)
        hessian[:count, :count] += bending
        return hessian / np.outer(self.units, self.units)

    def _fed(self, pattern: int, jacobian: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """One pattern's weights, and their slopes by the variables."""
        frequency, beam = divmod(pattern, len(self.weights))
        if self.samples.delays is None:
            return self.weights[beam], jacobian[beam]
        delays = self.samples.delays[frequency, beam]
        return delays * self.weights[beam], delays[:, None] * jacobian[beam]

    def _moves(
        self, pattern: int, active: np.ndarray, jacobian: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray | None]:
        """How each field's logarithm moves: the real part is its level, the other its phase.

        A field with two components can also move across its own polarisation.
        """
        rows = self.samples.responses[pattern // len(self.weights)].components(active)
        weights, slopes = self._fed(pattern, jacobian)
        if len(rows) == 1:
            return rows[0] @ slopes / (rows[0] @ weights)[:, None], None
        (first, second), changes = (rows @ weights)[..., None], rows @ slopes
        power = np.abs(first) ** 2 + np.abs(second) ** 2
        along = (first.conj() * changes[0] + second.conj() * changes[1]) / power
        return along, ((first * changes[1] - second * changes[0]) / power)[:-1]

    def _ports_curvature(self, jacobian: np.ndarray) -> np.ndarray:
        assert self.samples.match
        total = np.zeros((len(self.x), len(self.x)))
        for pattern in range(len(self.beams)):
            place = divmod(pattern, len(self.weights))
            (weights, slopes), prices = self._fed(pattern, jacobian), self.price_ports[place]
            on = np.flatnonzero(prices)
            out = self.samples.match.matrices[place[0], on] @ slopes / self.waves[place][on, None]
            into = slopes[on] / (weights[on, None] + 1e-15)
            total += self.penalty * (out - into).real.T @ (out - into).real
            total += (into.T @ (prices[on, None] * into) - out.T @ (prices[on, None] * out)).real
        return total
