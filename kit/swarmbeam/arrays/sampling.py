"""The directions at which a search looks: far fewer than the verdict's."""

from collections.abc import Sequence

import numpy as np

from swarmbeam.arrays.directions import Directions, Grid, in_front, is_behind
from swarmbeam.arrays.masks import CutMask, Mask
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.surface_masks import SurfaceMask
from swarmbeam.arrays.units import from_u, to_u
from swarmbeam.errors import InputError

PER_LOBE_ON_CUTS, PER_LOBE_ON_GRIDS, PER_LOBE_ON_CORNERS = 12, 5, 1.5
PER_LOBE_ROUND, PER_LOBE_ON_SPHERES = 8, 3.5
MOST_ACROSS, MOST_ACROSS_RAISED = 1001, 301
"""A grid's side. Where z varies, each direction keeps a phasor for every element."""


def check_count(array: Array, mask: Mask, count: int | None) -> None:
    most = MOST_ACROSS if array.flat else MOST_ACROSS_RAISED
    if isinstance(mask, SurfaceMask) and (count or 0) > most:
        raise InputError(f"search.directions is the side of a grid here; at most {most}")


def search_directions(
    array: Array, masks: Sequence[Mask], count: int | None, learnt: np.ndarray
) -> Directions:
    """Even samples (`count` a side, if given), the masks' corners, and `learnt` [3, any]."""
    if cuts := [mask for mask in masks if isinstance(mask, CutMask)]:
        on_it = _round_a_circle if cuts[0].region == "xy cut" else _on_a_cut
        return on_it(array, cuts, count, learnt)
    surfaces = [mask for mask in masks if isinstance(mask, SurfaceMask)]
    on_them = _over_the_sphere if surfaces[0].region == "sphere" else _on_a_surface
    return on_them(array, surfaces, count, learnt)


def _round_a_circle(
    array: Array, masks: Sequence[CutMask], count: int | None, learnt: np.ndarray
) -> Directions:
    lobes = 2 * np.pi * max(*array.size[:2], 4)
    even = np.linspace(-180, 180, (count or 4 * int(PER_LOBE_ROUND * lobes / 4)) + 1)
    degrees = np.unique(np.concatenate([mask.sample(even, 6, beside=False) for mask in masks]))
    return Directions(np.hstack([masks[0].at(degrees[1:]), learnt]))


def _over_the_sphere(
    array: Array, masks: Sequence[SurfaceMask], count: int | None, learnt: np.ndarray
) -> Directions:
    """Circles of the second angle, with fewer directions on the smaller ones."""
    count = count or 2 * int(np.pi / 2 * PER_LOBE_ON_SPHERES * max(array.size.max(), 3)) + 1
    parts = [learnt, masks[0].directions(_circles(masks[0], count))]
    for mask in masks:
        parts += [mask.directions(_along_corners(mask, count)), mask.aim()[:, None]]
    return Directions(np.hstack(parts))


def _circles(mask: SurfaceMask, count: int, firsts: np.ndarray | None = None) -> np.ndarray:
    firsts = np.linspace(*mask.spans[0], count) if firsts is None else firsts
    sizes = 1 + (2 * count * np.abs(mask.circle_radius(firsts))).astype(int)
    seconds = [np.linspace(0, 360, size, endpoint=False) for size in sizes]
    return np.array([firsts.repeat(sizes), np.concatenate(seconds)])


def _along_corners(mask: SurfaceMask, count: int) -> np.ndarray:
    firsts, seconds = mask.corner_angles(fine=False)
    down = np.meshgrid(np.union1d(np.linspace(*mask.spans[0], count), firsts), seconds)
    return np.hstack([_circles(mask, count, firsts), np.reshape(down, (2, -1))])


def _on_a_cut(
    array: Array, masks: Sequence[CutMask], count: int | None, learnt: np.ndarray
) -> Directions:
    even = np.linspace(-1, 1, count or 2 * int(PER_LOBE_ON_CUTS * max(array.size[0], 4)) + 1)
    behind = is_behind(learnt)
    wanted = [even, learnt[0, ~behind]]
    for mask in masks:
        wanted.append(to_u(mask.sample(from_u(even, mask.angle), 6, beside=False), mask.angle))
    u = np.abs(np.concatenate(wanted))
    u = u[np.unique(u.round(13), return_index=True)[1]]
    half = np.hstack([in_front(u), learnt[:, behind]])
    return Directions(np.hstack([half, half * [[-1], [1], [1]]]), paired=True)


def _on_a_surface(
    array: Array, masks: Sequence[SurfaceMask], count: int | None, learnt: np.ndarray
) -> Directions:
    grid = array.grid(PER_LOBE_ON_GRIDS)
    if count:
        odd = count + 1 - count % 2  # so that the grid has a centre
        grid = Grid(np.linspace(-1, 1, odd), np.linspace(-1, 1, odd))
    step = 1 / (PER_LOBE_ON_CORNERS * max(*array.size[:2], 4))
    corners = [_on_corners(mask, step) for mask in masks]
    rings = masks[0].rings(array.low_thetas(PER_LOBE_ON_GRIDS), grid.u[1] - grid.u[0])
    return Directions.of_grid(grid, np.hstack([learnt, *corners, *rings]))


def _on_corners(mask: SurfaceMask, step: float) -> np.ndarray:
    """The aim, the rim, and the lines where a limit bends inwards: the grid sees all the rest."""
    vectors = np.hstack(mask.lines(step, fine=False))
    angles = mask.angles(vectors)

    def limits(offset: tuple[float, float]) -> np.ndarray:
        moved = mask.clipped(angles + np.array(offset)[:, None])
        return np.clip(mask.limits(*moved), -300, 0)

    around = sum(map(limits, [(0.5, 0), (-0.5, 0), (0, 0.5), (0, -0.5)]))
    upper_dent, lower_dent = around - 4 * limits((0, 0))
    on_rim = vectors[2] < 1e-9
    keep = (upper_dent > 0.1) | (lower_dent < -0.1) | on_rim | bool(mask.cross.upper)
    distinct = np.unique(angles[:, keep].round(9), axis=1, return_index=True)[1]
    return np.column_stack([vectors[:, keep][:, distinct], mask.aim()])
