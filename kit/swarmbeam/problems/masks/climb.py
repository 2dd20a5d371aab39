"""One climb to a local optimum: rounds of the augmented Lagrangian, under a rising penalty."""

from dataclasses import dataclass, field

import numpy as np

from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.lagrangian import MOST_FOR_NEWTON, Lagrangian
from swarmbeam.problems.masks.samples import Samples

SETTLED_DB = 0.01
"""The violation, at the samples, that counts as none."""
FIRST_PENALTY, FIRST_LARGE_PENALTY, MOST_PENALTY = 3.0, 0.5, 3e4
NEWTON_ROUNDS, NEWTON_EVALUATIONS, LARGE_EVALUATIONS = 5, 100, 200


@dataclass
class Climb:
    """Its fields are what a checkpoint keeps."""

    penalty: float = 0.0
    violation_db: float = np.inf
    stages: int = 0
    stalls: int = 0
    """Rounds in a row that came hardly any nearer to the mask."""
    priced: np.ndarray = field(default_factory=lambda: np.empty((6, 0)))
    """The multipliers, a column each: upper or lower, beam, value, and the direction's u, v, w."""
    on_ports: np.ndarray = field(default_factory=lambda: np.empty(0))

    @property
    def settled(self) -> bool:
        return self.violation_db < SETTLED_DB

    @property
    def stuck(self) -> bool:
        return self.stalls >= 3

    def advance(
        self,
        samples: Samples,
        code: Encoding,
        eirp: bool,
        x: np.ndarray,
        budget: int,
        pin: np.ndarray | None = None,
    ) -> tuple[np.ndarray, int]:
        """A fraction of a second's work. `pin` is a direction for the peak."""
        small = len(x) <= MOST_FOR_NEWTON
        lagrangian, multipliers, used = Lagrangian(samples, code, eirp, pin), self._onto(samples), 0
        self.penalty = self.penalty or (FIRST_PENALTY if small else FIRST_LARGE_PENALTY)
        for _ in range(NEWTON_ROUNDS if small else 1):
            most = min(NEWTON_EVALUATIONS if small else LARGE_EVALUATIONS, budget - used)
            found = lagrangian.round(x, multipliers, self.penalty, most, self._port_prices(samples))
            x, multipliers, violation, spent, self.on_ports = found
            used += spent
            before, self.violation_db = self.violation_db, violation
            stalled = violation > max(0.8 * before, 0.1) and self.penalty > 100
            self.stalls = self.stalls + 1 if stalled else 0
            if self.settled or self.stuck or used >= budget:
                break
            if violation > 0.05 or violation > 0.3 * before:
                self.penalty = min(self.penalty * (6 if small else 3), MOST_PENALTY)
        self.stages += 1
        kind, beam, direction = np.nonzero(multipliers)
        vectors = samples.response.directions.vectors[:, direction]
        self.priced = np.vstack([kind, beam, multipliers[kind, beam, direction], vectors])
        self.prices = lagrangian.prices
        return np.maximum(code.boxed(x), code.lower), used

    def finish(
        self,
        samples: Samples,
        code: Encoding,
        eirp: bool,
        x: np.ndarray,
        budget: int,
        pin: np.ndarray | None = None,
    ) -> tuple[np.ndarray, int]:
        """The whole climb, on samples that stay as they are."""
        used = 0
        while not (self.settled or self.stuck) and self.stages < 8 and used < budget:
            x, spent = self.advance(samples, code, eirp, x, budget - used, pin)
            used += spent
        return x, used

    def _onto(self, samples: Samples) -> np.ndarray:
        """The multipliers at the nearest of these samples, which may have changed since."""
        multipliers = np.zeros((2, *samples.upper_db.shape))
        if self.priced.size:
            from scipy.spatial import KDTree

            tree = KDTree(samples.response.directions.vectors.T, balanced_tree=False)
            priced = self.priced[:, self.priced[1] < len(samples.upper_db)]
            kind, beam = priced[:2].astype(int)
            np.add.at(multipliers, (kind, beam, tree.query(priced[3:].T)[1]), priced[2])
        return multipliers

    def _port_prices(self, samples: Samples) -> np.ndarray | float:
        """A frequency that has been learnt since has none yet."""
        if not self.on_ports.size:
            return 0.0
        return np.pad(
            self.on_ports, [(0, len(samples.responses) - len(self.on_ports)), (0, 0), (0, 0)]
        )
