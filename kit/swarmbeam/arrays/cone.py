"""The most margin on any array, as far as a cone programme can tell.

With the peak pinned in one direction, an upper limit is a cone: |F| ≤ s·limit, where F is linear in
the weights. Clarabel finds the least s, and its prices become a certificate for every other place
that the peak could have. Lower limits are not convex, and are left out. So this proves that a mask
is impossible only where its upper limits alone are.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.autocorrelation import MOST_MARGIN_DB, SUPERDIRECTIVE_DB
from swarmbeam.arrays.certificate import Certificate, Prices, highest_in_window
from swarmbeam.arrays.directions import Directions
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.goals import element_peak, margin_db
from swarmbeam.arrays.scan import Scan
from swarmbeam.arrays.units import from_db, to_db

MAX_ELEMENTS = 144
MOST_PINS, EXCHANGES = 40, 10
MOST_WORK = 3e5
"""Pins × the work of each, which grows a little faster than the elements squared."""
GAP_DB = 0.05
RISES_DB = (0.1, 1.0, 3.0, 6.0, 10.0, 19.0)
SPREADS = (0.005, 0.1, 0.5)


class Margins(NamedTuple):
    most_db: float
    """No weights have more."""
    weights: list[np.ndarray]
    """Those that were found on the way, which heed only the upper limits."""


def most_margin(scan: Scan, tick: Callable[[], None]) -> Margins | None:
    """None for a large array, and for a mask with no upper limit or no place for a peak."""
    upper = scan.limits[0]
    if scan.array.count > MAX_ELEMENTS or (upper >= 0).all() or (upper < 0).all():
        return None
    # As for a line, currents that nearly cancel are ruled out: Σ|w|² may be only so large.
    most_power = float(from_db(SUPERDIRECTIVE_DB)) / scan.array.count
    most_power /= element_peak(scan.array.element)
    certificates: list[Certificate] = []

    def most_at(vectors: np.ndarray) -> np.ndarray:
        return np.min([_most_db(each, vectors, most_power) for each in certificates], axis=0)

    pin, weights, most, reached = scan.aim, [], np.inf, -np.inf
    for _ in range(min(MOST_PINS, int(MOST_WORK / scan.array.count**2.4) + 1)):
        if not (answer := _exchange(scan, pin, most_power, tick)):
            break
        weights.append(answer[0])
        certificates += [Certificate(scan, _spread(answer[1], scan, share)) for share in SPREADS]
        most, pin = highest_in_window(scan, most_at, RISES_DB[0])
        reached = max(reached, margin_db(FarField(scan, weights[-1])) or 0.0)
        # On a surface, closing the gap takes too many pins, unless it is only down to zero.
        on_a_surface = len(scan.mask.angle_keys) > 1
        settled = reached > 0 or most < -1 if on_a_surface else reached > MOST_MARGIN_DB / 2
        gap_db = 4 * GAP_DB if scan.mask.region == "xy cut" and reached > 0 else GAP_DB
        if settled or most < reached + gap_db:  # round a ring, the last of the gap never closes
            break
    if not weights:
        return None
    if most < 0:  # with its limits raised, the mask has new places for the peak
        most = min(max(highest_in_window(scan, most_at, rise)[0], -rise) for rise in RISES_DB)
    return Margins(most, weights)


def _spread(prices: Prices, scan: Scan, share: float) -> Prices:
    """With a share spread over all the upper limits. It loses a little at the pin, and holds
    much further from it, where other lobes would be the highest.
    """
    limited = np.flatnonzero(scan.limits[0] < 0)
    limited = limited[:: 1 + len(limited) // (20 * scan.array.count)]
    limits = from_db(scan.limits[0, limited])
    total = prices.signed[prices.limits < 1] @ prices.limits[prices.limits < 1]
    return Prices(
        np.hstack([prices.vectors, scan.directions.vectors[:, limited]]),
        np.append((1 - share) * prices.signed, share * total / len(limits) / limits),
        np.append(prices.limits, limits),
        prices.on_elements,
    )


def _most_db(certificate: Certificate, vectors: np.ndarray, most_power: float) -> np.ndarray:
    _, prices, limits, _ = certificate.prices
    lowered = limits < 1
    feeds = certificate.feeds / certificate.array.count * most_power
    needed = certificate.least_form(vectors, np.ones(1))[:, 0] - prices[~lowered].sum() - feeds
    return -to_db(needed / (prices[lowered] @ limits[lowered]))


def _exchange(
    scan: Scan, pin: np.ndarray, most_power: float, tick: Callable[[], None]
) -> tuple[np.ndarray, Prices] | None:
    """Solve on a few directions, add the highest lobes of the answer, and so on."""
    response, limits = scan.responses[scan.side], from_db(scan.limits[0])
    at_pin = scan.array.response(Directions(pin[:, None])).rows(slice(None))[0]
    chosen = np.linspace(0, len(limits) - 1, 4 * scan.array.count + 8).astype(int)
    for _ in range(EXCHANGES):
        tick()
        if not (answer := _solve(response.rows(chosen), limits[chosen], at_pin, most_power)):
            return None
        weights, s, prices, on_elements = answer
        found = Prices(scan.directions.vectors[:, chosen], prices, limits[chosen], on_elements)
        over = response.powers(weights)[0] / np.where(limits < 1, s**2 * limits, 1)
        broken = [top for top in scan.tops(over) if over[top] > from_db(GAP_DB / 2)]
        if not broken:
            break
        chosen = np.union1d(chosen[over[chosen] > 0.3], broken)
    return weights, found


def _solve(
    rows: np.ndarray, limits: np.ndarray, at_pin: np.ndarray, most_power: float
) -> tuple[np.ndarray, float, np.ndarray, np.ndarray] | None:
    """The weights, s, and the prices on the powers and on Σ|w|². The unknowns are Re w, Im w, s."""
    import clarabel
    from scipy.sparse import csc_matrix

    count, lowered = rows.shape[1], limits < 1
    scaled = rows / np.sqrt(limits)[:, None]
    # Clarabel wants b − A·unknowns in its cones: (s or 1, Re F, Im F) for each direction.
    cones = np.zeros((len(rows), 3, 2 * count + 1))
    cones[:, 0, -1] = lowered
    cones[:, 1, :-1] = np.hstack([scaled.real, -scaled.imag])
    cones[:, 2, :-1] = np.hstack([scaled.imag, scaled.real])
    sides = np.zeros((len(rows), 3))
    sides[~lowered, 0] = 1
    pinned = np.concatenate([at_pin.real, -at_pin.imag, [0]])
    a = np.vstack([pinned, -np.eye(2 * count + 1, k=-1), -cones.reshape(-1, 2 * count + 1)])
    b = np.concatenate([[1, np.sqrt(most_power)], np.zeros(2 * count), sides.ravel()])
    kinds = [clarabel.ZeroConeT(1), clarabel.SecondOrderConeT(2 * count + 1)]
    kinds += [clarabel.SecondOrderConeT(3)] * len(rows)
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-6
    cost, no_curvature = np.eye(2 * count + 1)[-1], csc_matrix((2 * count + 1, 2 * count + 1))
    solution = clarabel.DefaultSolver(no_curvature, cost, csc_matrix(a), b, kinds, settings).solve()
    x, z = np.array(solution.x), np.array(solution.z)
    # An answer that is short of the optimum will do: its certificate is only looser.
    if "Infeasible" in str(solution.status) or not (x[-1] > 0 and np.isfinite(z).all()):
        return None
    # A cone's price is on a field. Divided by that field's limit, it is one on the power.
    prices = z[2 * count + 2 :: 3] / (limits * np.where(lowered, x[-1], 1))
    on_elements = np.full(count, max(z[1], 1e-9) / np.sqrt(most_power))
    return x[:count] + 1j * x[count:-1], float(x[-1]), np.maximum(prices, 0), on_elements
