"""What a pattern achieves: directivity, side-lobe level and beamwidths."""

from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.elements import TOTAL
from swarmbeam.arrays.far_field import FarField
from swarmbeam.arrays.masks import PrincipalCut
from swarmbeam.arrays.peaks import refine
from swarmbeam.arrays.side_lobes import ROUNDING_NOISE_DB, SideLobes
from swarmbeam.arrays.units import HALF_POWER_DB, to_db

PER_LOBE = 48


class Widths(NamedTuple):
    """The beam on one cut through the peak, in degrees; None where it has no such edges."""

    peak_deg: float
    half_power_deg: float | None
    null_to_null_deg: float | None


def highest_power_db(far_field: FarField) -> float:
    """Of both polarisations together, anywhere on the sphere."""
    sphere = far_field.scan.sphere()
    if sphere is not far_field.scan:
        far_field = FarField(sphere, far_field.weights)
    if sphere.array.element.polarisation == "total":
        return far_field.peak.power_db
    return max(far_field.peak_on(side, TOTAL).power_db for side in sphere.responses)


def directivity_dbi(far_field: FarField) -> float:
    mean = far_field.scan.array.mean_power(far_field.weights)
    return highest_power_db(far_field) - float(to_db(mean))


def sidelobe_db(far_field: FarField, met: bool = False) -> float | None:
    """`met` says that the pattern meets its mask, and so has the beam that was asked for."""
    return SideLobes(far_field, met).highest_db()


def widths(far_field: FarField) -> list[Widths]:
    """On each of the mask's principal cuts. A beam may go on behind the array."""
    found = []
    for cut in far_field.scan.mask.principal_cuts(far_field.peak.direction):
        left, right = _edges(far_field, cut, -1), _edges(far_field, cut, 1)
        if left is None or right is None:
            found.append(Widths(cut.through_deg, None, None))
        else:
            found.append(Widths(cut.through_deg, left[0] + right[0], left[1] + right[1]))
    return found


def _edges(far_field: FarField, cut: PrincipalCut, way: int) -> tuple[float, float] | None:
    """Degrees from the peak to the half-power point, and to the first minimum beyond that."""

    def level(away: np.ndarray) -> np.ndarray:
        vectors = cut.directions(cut.through_deg + way * away)
        return np.maximum(far_field.level_db(vectors), ROUNDING_NOISE_DB)

    step = np.degrees(1 / (PER_LOBE * max(far_field.scan.array.size.max(), 8)))
    reach = PER_LOBE * step
    while reach < 360:  # most beams are narrow, so look close by first
        reach = min(4 * reach, 360)
        away = np.arange(0, reach, step)
        levels = level(away)
        below = levels < HALF_POWER_DB
        past_the_beam = np.logical_or.accumulate(below)[:-1]
        if len(dips := np.flatnonzero(past_the_beam & (np.diff(levels) >= 0))):
            crossing = np.linspace(away[below.argmax()], away[below.argmax() - 1], 65)
            half_power = np.interp(HALF_POWER_DB, level(crossing), crossing)
            null = refine(lambda away: -level(away), away, dips[:1])[0][0]
            return float(half_power), float(null)
    return None
