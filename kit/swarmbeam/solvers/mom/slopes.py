"""How impedances and gains change as dipoles move, stretch or change phase.

Differentiating Z·I = V gives Z·dI = dV − dZ·I. Every variable shares the one matrix, so all the
slopes together cost a few analyses, where finite differences would cost one for each variable.
"""

import numpy as np

from swarmbeam.solvers.mom.dipoles import Drive, Driven
from swarmbeam.solvers.mom.wires import compiled, mode_kinks

STEP = 1e-6


class Slopes:
    """The variables are the length, then each centre, then each feed's phase in radians."""

    def __init__(self, driven: Driven, by: Drive) -> None:
        wires, core = driven.dipoles, compiled()
        count, centres, x = wires.count, wires.centres, wires.nodes
        row = core.rows(count, wires.modes).astype(int)
        feed, owner = row[:, wires.modes // 2], np.arange(row.size) % count
        amperes = np.empty(row.size, complex)
        amperes[row] = driven.currents

        def matrix(centres: np.ndarray, x: np.ndarray) -> np.ndarray:
            real, imag = core.fill(centres, x, wires.radius)
            return real + 1j * imag

        longer = core.nodes(wires.length + STEP, wires.radius, wires.modes)
        z = matrix(centres, x)
        # A block depends only on its own pair's distance, so one stretch gives every block's slope.
        apart = centres[owner, None] - centres[owner]
        by_distance = (matrix(centres * (1 + STEP), x) - z) / (STEP * np.where(apart, apart, 1))
        pulls = (by_distance * amperes).reshape(row.size, -1, count).sum(axis=1)
        push = np.zeros((row.size, 1 + 2 * count), complex)  # dZ·I, a column for each variable
        push[:, 0] = (matrix(centres, longer) - z) @ amperes / STEP
        push[:, 1 : 1 + count] = -pulls
        push[np.arange(row.size), 1 + owner] += pulls.sum(axis=1)

        system, right = z.copy(), -push
        turned = feed, 1 + count + np.arange(count)
        if by == "current":  # the feeds' equations give way to "this current is prescribed"
            system[feed], right[feed], system[feed, feed] = 0, 0, 1
        right[turned] = 1j * (driven.feed_currents if by == "current" else driven.voltages)
        d_amperes = np.linalg.solve(system, right)
        d_volts, d_fed = z[feed] @ d_amperes + push[feed], d_amperes[feed]

        volts, fed = driven.voltages[:, None], driven.feed_currents[:, None]
        self.impedances = (d_volts - volts / fed * d_fed) / fed
        """Ohms for each unit of a variable: [feed, variable]."""

        supplied = (volts * fed.conj()).real.sum()
        self._supplied = (d_volts * fed.conj() + volts * d_fed.conj()).real.sum(axis=0) / supplied
        jumps = mode_kinks(x)
        self._z = driven.radiators[0]
        self._q = (driven.currents @ jumps).ravel()
        d_q = jumps.T @ d_amperes[row]
        d_q[..., 0] += driven.currents @ (mode_kinks(longer) - jumps) / STEP
        d_z = np.zeros(d_q.shape)
        d_z[..., 0] = (longer - x) / STEP
        d_z[np.arange(count), :, 1 + np.arange(count)] = 1
        self._d_q, self._d_z = d_q.reshape(len(self._q), -1), d_z.reshape(len(self._q), -1)

    def log_gains(self, cosines: np.ndarray) -> np.ndarray:
        """The slope of the gain's natural logarithm at each cos θ: [direction, variable]."""
        phase = 2j * np.pi * cosines[:, None]
        waves = np.exp(phase * self._z)
        d_field = waves @ self._d_q + phase * ((waves * self._q) @ self._d_z)
        return 2 * (d_field / (waves @ self._q)[:, None]).real - self._supplied
