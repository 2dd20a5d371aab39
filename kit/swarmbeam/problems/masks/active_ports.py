"""The match of a study's [ports] under a design: for its search, its verdict and its report."""

from functools import cache
from typing import Any

import numpy as np

from swarmbeam.arrays.hardware import NEPERS_PER_DB
from swarmbeam.arrays.match import MatchLimit
from swarmbeam.problems.masks.band import Band
from swarmbeam.study.study import Study

FREQUENCIES = 41
"""At which a band's match is checked."""


class ActivePorts:
    """With no [ports], it has nothing to say."""

    def __init__(self, study: Study, band: Band | None, alive: np.ndarray) -> None:
        self.band, self.alive, self._network = band, alive, cache(study.network)
        # Dipoles that are switched to ideal keep their [ports], which then has no effect.
        self.present = study.has_match
        self.most_swr = study.ports.max_active_swr if study.ports and self.present else None
        self._checked: list[Any] = [None]
        if band:
            self._checked = [*band.sampled, *np.linspace(band.low, band.high, FREQUENCIES).tolist()]

    def limit(self, frequencies: list[float]) -> MatchLimit | None:
        if not self.most_swr:
            return None
        networks = map(self._network, frequencies) if frequencies else [self._network(None)]
        matrices = np.array([network.s for network in networks if network])
        return MatchLimit(matrices, self.most_swr, self.alive)

    def _fed(self, weights: np.ndarray) -> np.ndarray:
        if not self.band:
            return weights[None]
        return weights * np.array([*map(self.band.delays, self._checked)])

    def excess_db(self, weights: np.ndarray) -> tuple[float, float | None]:
        """How far the worst reflection is over the search's limit, and at which frequency."""
        if not (limit := self.limit(self._checked)):
            return -np.inf, None
        worst = limit.excess(self._fed(weights))[0].max(axis=(1, 2)) / NEPERS_PER_DB
        return float(worst.max()), self._checked[worst.argmax()]

    def _swr(self, weights: np.ndarray) -> np.ndarray:
        """[beam, port], the worst across a band. A port that is off has none."""
        networks = [network for network in map(self._network, self._checked) if network]
        swr = [each.swr(fed) for each, fed in zip(networks, self._fed(weights), strict=True)]
        return np.max(swr, axis=0)

    def metrics(self, weights: np.ndarray) -> list[dict[str, Any]]:
        """More of each beam's `metrics`. JSON has no infinity, so that is null too."""
        if not (network := self._network(self._checked[0]) if self.present else None):
            return [{} for _ in weights]
        return [
            {
                "active_swr": [float(each) if np.isfinite(each) else None for each in swr],
                "active_ohms": [[z.real, z.imag] if np.isfinite(z) else None for z in ohms],
            }
            for swr, ohms in zip(self._swr(weights), network.impedances(weights), strict=True)
        ]

    def misses(self, weights: np.ndarray) -> list[str]:
        if not self.most_swr:
            return []
        swr = np.nan_to_num(self._swr(weights), nan=1.0, posinf=np.inf).max(axis=0)
        if not (over := int((swr > self.most_swr * (1 + 1e-9)).sum())):
            return []
        worst = f"has {swr.max():.2f}" if np.isfinite(swr.max()) else "takes in power"
        return [
            f"the active SWR is above {self.most_swr:g} at {over} of {len(swr)} ports; "
            f"port {swr.argmax() + 1} {worst}"
        ]
