"""The common shapes of mask, sized so that a given array can meet them.

They are drawn in u, where a lobe is one over the array's length wide wherever the beam points.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam.arrays.circle_mask import CircleMask
from swarmbeam.arrays.elements import ISOTROPIC
from swarmbeam.arrays.masks import BESIDE_CORNER_DEG, CutMask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.units import SPANS, from_u, to_u
from swarmbeam.errors import InputError

SHAPES = ("pencil", "flat top", "cosecant", "notch", "difference beam")
DEEPEST_PENCIL_DB = -35.0
SIDE_LOBES_DB = -20.0
NOTCH_DB = 20.0
"""How far a notch goes below the limit, unless it is asked to go to some level."""

Piece = list[tuple[float, float]]
Limits = dict[str, list[list[list[float]]]]
"""The pieces of the upper and of the lower limit, as a study holds them."""


class Aperture(NamedTuple):
    """An array as one cut sees it, in wavelengths."""

    length: float
    reach: float
    """How far out in u a beam can go before a grating lobe comes in, or the elements fade."""

    @classmethod
    def of(cls, array: Array, side: int = 0) -> "Aperture":
        """Along x (`side` 0) or y (1)."""
        places = np.unique(array.positions[:, side].round(6))
        if len(places) < 2:
            raise InputError("a shape needs at least two elements along the cut")
        spacing = float(np.diff(places).mean())
        lit = 1 if array.element == ISOTROPIC else 0.75
        return cls(len(places) * spacing, min(lit, 1 / spacing - 1))

    @classmethod
    def across(cls, array: Array, way: np.ndarray) -> "Aperture":
        """Of an array of any form, along a unit vector that is square to its beam."""
        return cls(max(float(np.ptp(array.positions @ way)), 0.5), 1.0)


def with_shape(mask: CutMask, shape: str, degrees: float, db: float, aperture: Aperture) -> Limits:
    """The limits of `mask` with one of the `SHAPES` placed at an angle.

    A notch is cut into them, down to `db`. A beam replaces them, but for the notches clear of it.
    A pencil beam has its side lobes at `db`, if that is a usual level for them.
    """
    if shape not in SHAPES:
        raise InputError(f"there is no shape {shape!r}; choose from {', '.join(SHAPES)}")
    if isinstance(mask, CircleMask):  # the shape goes at the broadside of a mask that is unrolled
        uppers, lowers = _repeated(mask.upper, -degrees), _repeated(mask.lower, -degrees)
        shaped = with_shape(CutMask(uppers, lowers, span=(-900, 900)), shape, 0, db, aperture)

        def rolled_up(limit: str) -> list[Piece]:
            return _between(_repeated(_between(shaped[limit], 180), degrees), 180)

        return _limits(rolled_up("upper"), rolled_up("lower"))
    lobe, aim = 1 / aperture.length, float(to_u(degrees, mask.angle))
    if shape == "notch":
        return _with_notch(mask, aim, db, lobe)
    floor = db if shape == "pencil" and DEEPEST_PENCIL_DB <= db <= -13 else SIDE_LOBES_DB
    # By Dolph's formula, lower side lobes need a beam that is so much wider.
    wider = np.arccosh(10 ** (-floor / 20)) / np.arccosh(10 ** (-SIDE_LOBES_DB / 20))
    window, lower = _beam(shape, lobe * max(wider, 1), aim)
    window = [(u, floor if level == SIDE_LOBES_DB else level) for u, level in window]
    left, right = window[0][0], window[-1][0]
    if right - left > 2 * aperture.reach:
        mend = "add elements" if aperture.reach > 0.5 else "its spacing would give grating lobes"
        raise InputError(f"this array has no room for a {shape}: {mend}")
    centre = float(np.clip(aim, -aperture.reach - left, aperture.reach - right))

    def placed(piece: Piece) -> Piece:
        return _in_degrees([(centre + u, level) for u, level in piece], mask.angle)

    start, stop = mask.span
    upper = [(start, floor), *placed(window), (stop, floor)]
    for notch in _notches(mask):
        angles = np.array([angle for angle, _ in notch])
        in_front = angles.clip(*SPANS[mask.angle])  # behind, u would come back towards the beam
        cosines = to_u(in_front, mask.angle) + np.radians(angles - in_front) - centre
        if cosines.max() < left - lobe or cosines.min() > right + lobe:
            upper = _cut(upper, notch)
    return _limits([upper], [placed(piece) for piece in lower])


def all_round(mask: CutMask) -> Limits:
    """A mask in front, with the upper limit at each of its ends carried on to the back."""
    left, right = (min(float(level), 0) for level in mask.limits([-90, 90])[0])
    upper = [_as_piece(piece) for piece in mask.upper]
    behind = [(-180.0, left), (-90.0, left)], [(90.0, right), (180.0, right)]
    joined = _joined([behind[0], *upper, behind[1]])
    return _limits(joined, [_as_piece(piece) for piece in mask.lower])


def front_half(mask: CutMask) -> Limits:
    return _limits(_between(mask.upper, 90), _between(mask.lower, 90))


def _repeated(limit: Sequence[ArrayLike], shift: float) -> list[Piece]:
    """A limit round a circle, moved by `shift` degrees and laid out over three turns."""
    offsets = [[shift + turn, 0] for turn in (-360, 0, 360)]
    return _joined([_as_piece(np.add(piece, by).round(6)) for by in offsets for piece in limit])


def _joined(pieces: list[Piece]) -> list[Piece]:
    """Pieces that meet become one, with no corner at a joint that is straight."""
    joined: list[Piece] = []
    for piece in sorted(pieces, key=lambda piece: piece[0][0]):
        before = next((each for each in joined if each[-1][0] == piece[0][0]), None)
        if before is None:
            joined.append(list(piece))
            continue
        if before[-1] == piece[0]:
            piece = piece[1:]
            if len(before) > 1 and piece and _is_straight(before[-2], before[-1], piece[0]):
                before.pop()
        before += piece
    return joined


def _is_straight(*corners: tuple[float, float]) -> bool:
    (a, a_db), (b, b_db), (c, c_db) = corners
    return a < b < c and bool(abs(np.interp(b, [a, c], [a_db, c_db]) - b_db) < 1e-3)


def _between(limit: Sequence[ArrayLike], reach: float) -> list[Piece]:
    """What lies within ± `reach` degrees."""
    kept = []
    for piece in map(np.array, limit):
        angles, levels = piece.T
        if angles[0] >= reach or angles[-1] <= -reach:
            continue
        ends = np.array([-reach, reach], float)
        left, right = np.interp(ends - np.sign(ends) * 1e-9, angles, levels).round(4).tolist()
        start = [(-float(reach), left)] if angles[0] <= -reach else []
        stop = [(float(reach), right)] if angles[-1] >= reach else []
        kept.append([*start, *_as_piece(piece[np.abs(angles) < reach]), *stop])
    return kept


def _beam(shape: str, lobe: float, aim: float) -> tuple[Piece, list[Piece]]:
    """The upper limit's window and the lower limit's pieces, by u from the beam's centre."""
    floor = SIDE_LOBES_DB
    if shape == "pencil":
        edge, served = 1.4 * lobe, 0.3 * lobe
        window = [(-edge, floor), (-edge, 0), (edge, 0), (edge, floor)]
        return window, [[(-served, -3), (served, -3)]]
    if shape == "flat top":
        served = max(lobe, 0.15)
        top, foot = served + 0.6 * lobe, served + 1.5 * lobe
        return [(-foot, floor), (-top, 0), (top, 0), (foot, floor)], [[(-served, -2), (served, -2)]]
    if shape == "difference beam":
        edge, null = 2.3 * lobe, 0.15 * lobe
        sides = [(null, 0), (edge, 0), (edge, floor)]
        window = [*((-u, level) for u, level in reversed(sides)), (0, -25), *sides]
        near, far = 0.65 * lobe, 0.85 * lobe
        return window, [[(-far, -3), (-near, -3)], [(near, -3), (far, -3)]]
    # Cosecant squared: the field falls as 1 / u, with u measured from a horizon beside the peak.
    horizon = max(0.8 * lobe, 0.1)
    u = np.geomspace(horizon, 4 * horizon, 4)
    tail = list(zip(u - horizon, 20 * np.log10(horizon / u), strict=True))
    window = [(-1.6 * lobe, floor), (-0.7 * lobe, 0)]
    window += [(at + 0.5 * lobe, min(level + 1.5, 0)) for at, level in tail]
    window.append((tail[-1][0] + 1.5 * lobe, floor))
    lower = [(at, level - 2) for at, level in tail]
    if aim > 0.5:  # the tail runs to the side that has room for it
        window, lower = ([(-at, level) for at, level in piece[::-1]] for piece in (window, lower))
    return window, [lower]


def _in_degrees(piece: Piece, angle: str) -> Piece:
    """Corners by u as corners by angle, in order."""
    width = max(np.ptp([u for u, _ in piece]), 1e-6)
    digits = max(1, int(np.ceil(-np.log10(width / 3))))  # enough to keep a narrow shape's form
    corners = [(round(float(from_u(u, angle)), digits), round(float(db), 1)) for u, db in piece]
    return corners[::-1] if angle == "axis" else corners


def _with_notch(mask: CutMask, aim: float, db: float, lobe: float) -> Limits:
    half = max(0.35 * lobe, 0.01)
    (start, _), (stop, _) = _in_degrees([(aim - half, 0), (aim + half, 0)], mask.angle)
    upper, lower = mask.limits(np.linspace(start, stop, 50))
    if np.isfinite(lower).any():
        raise InputError("a notch cannot go under a lower limit: click beside the beam")
    level = db if db <= upper.min() - 5 else max(upper.min() - NOTCH_DB, -100)
    notch = [(start, round(float(level), 1)), (stop, round(float(level), 1))]
    uppers, lowers = ([_as_piece(piece) for piece in limit] for limit in (mask.upper, mask.lower))
    for at, piece in enumerate(uppers):
        if piece[0][0] <= start and stop <= piece[-1][0]:
            uppers[at] = _cut(piece, notch)
            return _limits(uppers, lowers)
    return _limits([*uppers, notch], lowers)


def _limits(upper: list[Piece], lower: list[Piece]) -> Limits:
    def listed(piece: Piece) -> list[list[float]]:
        return [list(corner) for corner in dict.fromkeys(piece)]  # and none of them twice

    return {"upper": list(map(listed, upper)), "lower": list(map(listed, lower))}


def _as_piece(corners: np.ndarray) -> Piece:
    return [(float(angle), float(level)) for angle, level in corners]


def _cut(piece: Piece, notch: Piece) -> Piece:
    """`piece` with upright walls down to `notch`."""
    (start, _), (stop, _) = notch
    angles, levels = np.transpose(piece)
    rims = np.interp([start - BESIDE_CORNER_DEG, stop + BESIDE_CORNER_DEG], angles, levels).round(2)
    before = [corner for corner in piece if corner[0] < start]
    after = [corner for corner in piece if corner[0] > stop]
    return [*before, (start, float(rims[0])), *notch, (stop, float(rims[1])), *after]


def _notches(mask: CutMask) -> list[Piece]:
    """Level stretches of the upper limit that lie between higher side lobes, and below ours."""
    starts, stops = mask.corners[:-1], mask.corners[1:]
    first, last, before, after = (
        mask.limits(angles)[0]
        for angles in (starts + 1e-4, stops - 1e-4, starts - 1e-2, stops + 1e-2)
    )
    level = np.isclose(first, last) & (first < SIDE_LOBES_DB)
    sunk = (np.minimum(before, after) > first) & (np.maximum(before, after) < -3)
    found = np.c_[starts, first, stops, last][level & sunk]
    return [_as_piece(row.reshape(2, 2).round(6)) for row in found]
