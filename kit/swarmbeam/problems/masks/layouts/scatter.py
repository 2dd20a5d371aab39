"""How a point of the search space stands for the positions on a panel."""

import numpy as np

from swarmbeam.study.tables.pencil import AperiodicTable

MOST_PUSHES = 60


def overlap(positions: np.ndarray, gap: float) -> tuple[float, np.ndarray]:
    """Springs between elements [element, xy] closer than `gap`: their energy, and their pushes."""
    from scipy.spatial import KDTree

    first, second = KDTree(positions).query_pairs(gap, output_type="ndarray").T
    apart = positions[first] - positions[second] + [1e-12, 0]  # even if in the same place
    distance = np.hypot(*apart.T)
    push = apart * ((gap - distance) / distance)[:, None]
    pushes = np.zeros(positions.shape)
    np.add.at(pushes, first, push)
    np.add.at(pushes, second, -push)
    return float(np.square(gap - distance).sum() / 2), pushes


class Scatter:
    """x and y of each element in turn, as shares of the aperture. Every point keeps the least gap:
    elements that are too close push each other apart, and a jam goes to the sites of a lattice.
    """

    def __init__(self, table: AperiodicTable) -> None:
        self.table, self.size = table, table.size

    def point(self, positions: np.ndarray) -> np.ndarray:
        return np.clip(positions / self.size + 0.5, 0, 1).ravel()

    def positions(self, x: np.ndarray) -> np.ndarray:
        from scipy.optimize import linear_sum_assignment
        from scipy.spatial.distance import cdist

        positions, gap = (x.reshape(-1, 2) - 0.5) * self.size, self.table.min_spacing
        for push in range(MOST_PUSHES):
            if not overlap(positions, gap - 1e-10)[0]:
                return positions
            # Aiming a little too far, and further each time, ends it in few pushes.
            pushes = overlap(positions, gap * (1 + 0.001 * (push + 1)))[1]
            positions = np.clip(positions + 0.6 * pushes, -self.size / 2, self.size / 2)
        sites = self.table.sites()
        return sites[linear_sum_assignment(cdist(positions, sites, "sqeuclidean"))[1]]
