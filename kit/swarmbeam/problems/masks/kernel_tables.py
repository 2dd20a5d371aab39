"""The compiled cost: the quickest kernel that an array allows, and its tables in float32."""

import numpy as np

from swarmbeam.arrays.costs import Cost
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.flat import GridPhasors
from swarmbeam.arrays.goals import Goal, element_peak
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.model import PhasorTable, Response
from swarmbeam.arrays.real import RealResponse
from swarmbeam.arrays.units import from_db
from swarmbeam.optimize.objective import Objective
from swarmbeam.problems.masks import kernels
from swarmbeam.problems.masks.encoding import Encoding
from swarmbeam.problems.masks.layouts.gaps import Gaps
from swarmbeam.problems.masks.polish import MISMATCH_WEIGHT
from swarmbeam.problems.masks.samples import Samples

VECTOR = 16
"""The kernels' rows are padded to a multiple of this many float32 values."""


def compiled_cost(samples: Samples, code: Encoding, cost: Cost, goal: Goal) -> Objective:
    """Over a band it is the mean of each frequency's. A mismatch adds its excess in dB."""
    count, parts = len(samples.responses), []
    for at, response in enumerate(samples.responses):
        wiring = _wiring(code)
        if samples.delays is not None:
            wiring = wiring._replace(
                steering=wiring.steering + np.angle(samples.delays[at]).ravel()
            )
        upper, lower = np.split(samples.upper_db, count)[at], np.split(samples.lower_db, count)[at]
        parts.append(_at_one_frequency(response, upper, lower, code, wiring, cost, goal))
    if count == 1 and not samples.match:
        return parts[0]

    def evaluate(points: np.ndarray, costs: np.ndarray, _: None) -> int:
        points, own, costs[:] = np.array(points, order="C"), np.empty(len(points)), 0
        for part in parts:
            part.loop(part.evaluate, (points, own, part.tables))(points, own, part.tables)
            costs += own / count
        for k, point in enumerate(points if samples.match else ()):
            over = samples.mismatch_db(code.weights(code.rounded(point))).clip(0).sum()
            if over:  # as with the mask, leaving it must never pay
                costs[k] += over if goal == "met" else 1 + MISMATCH_WEIGHT * over
        return len(points)

    return Objective(code.lower, code.upper, evaluate, target=0.0)


def _at_one_frequency(
    response: Response,
    upper_db: np.ndarray,
    lower_db: np.ndarray,
    code: Encoding,
    wiring: kernels.Wiring,
    cost: Cost,
    goal: Goal,
) -> Objective:
    numbers = kernels.COSTS.index(cost), kernels.GOALS.index(goal)
    own = isinstance(response, RealResponse)  # its table has the elements' patterns in it
    element = np.ones_like(upper_db[:1]) if own else response.element[None, CO] ** 2
    columns = [
        element / element_peak(response.array.element),
        from_db(-upper_db),
        from_db(lower_db),
    ]
    if isinstance(response.array, Line) and response.directions.paired:
        half = element.size // 2
        element, over_upper, lower = (_in_halves(table) for table in columns)
        line = kernels.LinearTables(
            wiring,
            _mirrored(response.array.centred[:, 0], response.directions.vectors[0, :half]),
            element[0],
            over_upper,
            lower,
            *numbers,
            weights=np.zeros((2, len(wiring.steering)), np.float32),
            sums=aligned(np.zeros((4, half))),
            power=aligned(np.zeros_like(element[0])),
        )
        return Objective(code.lower, code.upper, kernels.linear_cost, line, target=0.0)

    second = 0
    phasors = (
        PhasorTable(np.vstack([*response.components(slice(None))])) if own else response.phasors
    )
    if isinstance(phasors, GridPhasors):
        grid, point_x, point_y = phasors.grid, phasors.point_x, phasors.point_y
        rows, visible = phasors.grid_x, grid.visible
        along_y = _mirrored(phasors.array.ys, grid.v[len(grid.v) // 2 :])
    else:  # no grid: every direction is a point, and all the elements are one column
        assert isinstance(phasors, PhasorTable)
        point_x, point_y = phasors.table, np.ones((len(phasors.table), 1))
        rows, visible = point_x[:0], np.zeros((0, 1), bool)
        along_y = _mirrored(np.zeros(1), np.zeros(1))
        if len(point_x) > element.size:  # a second component only adds to the first
            second = element.size
            columns = [np.pad(table, [(0, 0), (0, second)]) for table in columns]
    element, over_upper, lower = (_by_rows(table, visible) for table in columns)
    planar = kernels.PlanarTables(
        wiring,
        np.ascontiguousarray(_split(rows)),
        along_y,
        aligned(_split(point_x.T)),
        aligned(_split(point_y.T)),
        element[0],
        over_upper,
        lower,
        *numbers,
        second,
    )
    return Objective(code.lower, code.upper, kernels.planar_cost, planar, target=0.0)


def layout_tables(
    samples: Samples, code: Encoding, goals: kernels.LobeGoals, gaps: Gaps | None, aim: float
) -> kernels.LayoutTables:
    """For a line whose amplitudes vary, or with `gaps` its positions. `aim` is the beam's u."""
    linear = compiled_cost(samples, code, "db", "met").tables
    u = samples.response.directions.vectors[0, : samples.upper_db.shape[1] // 2].copy()
    moves = np.empty(0), np.empty((0, 0)), np.empty(0)
    if gaps:
        moves = goals.reach * gaps.closest, goals.reach * gaps.shifts, gaps.shares
        # Elements share their products only if they stay mirror images as they move.
        linear = linear._replace(line=_mirrored(gaps.closest, u, gaps.symmetric))
    return kernels.LayoutTables(linear, goals, *moves, u, aim, found=np.empty((0, 2)))


def aligned(table: np.ndarray) -> np.ndarray:
    """The table in float32, with each row on a cache line, and zeros up to the next.

    A vector that straddles two cache lines takes twice as long to fetch.
    """
    *outer, width = table.shape
    shape = (*outer, width + -width % VECTOR)
    memory = np.zeros(int(np.prod(shape)) + VECTOR, np.float32)
    past_the_line = memory.ctypes.data // memory.itemsize % VECTOR
    first = VECTOR - past_the_line
    padded = memory[first : first + len(memory) - VECTOR].reshape(shape)
    padded[..., :width] = table
    return padded


def _wiring(code: Encoding) -> kernels.Wiring:
    factors, beams = code.amplitude.shape[:2]
    return kernels.Wiring(
        amplitude=code.amplitude.reshape(factors, -1),
        phase=code.phase.reshape(factors, -1),
        sign=code.sign.reshape(factors, -1),
        steering=code.steering.ravel(),
        alive=np.tile(code.alive, beams),
        step=code.step if code.step.any() else np.empty(0),
        origin=code.origin,
        amplitudes=code.amplitudes,
    )


def _mirrored(places: np.ndarray, cosines: np.ndarray, in_pairs: bool = True) -> kernels.Mirrored:
    """For elements at `places` about the origin."""
    index = np.arange(len(places))
    pairs = np.column_stack([index, np.full(len(places), -1)])
    if in_pairs and np.abs(places + places[::-1]).max() < 1e-9:
        pairs[:, 1] = np.where(index == index[::-1], -1, index[::-1])
        pairs = pairs[len(places) // 2 :]
    phase = 2 * np.pi * np.outer(places[pairs[:, 0]], cosines)
    padding = [(0, -len(pairs) % 4), (0, 0)]
    cos, sin = (aligned(np.pad(table, padding)) for table in (np.cos(phase), np.sin(phase)))
    return kernels.Mirrored(np.pad(pairs, padding), cos, sin)


def _in_halves(table: np.ndarray) -> np.ndarray:
    """[beam, direction] in the line kernel's order: all the +u, then all the −u."""
    return aligned(table.reshape(len(table), 2, -1)).reshape(len(table), -1)


def _by_rows(table: np.ndarray, visible: np.ndarray) -> np.ndarray:
    """[beam, direction] in the planar kernel's order: for each u, v ≥ 0 and v < 0; then points."""
    on_grid, half = visible.sum(), visible.shape[1] // 2
    grid = np.zeros((len(table), *visible.shape))
    grid[:, visible] = table[:, :on_grid]
    sides = np.stack([grid[..., half:], grid[..., half::-1]], axis=2)
    sides[:, :, 1, 0] = 0  # v = 0 counts once
    return np.hstack([aligned(sides).reshape(len(table), -1), aligned(table[:, on_grid:])])


def _split(phasors: np.ndarray) -> np.ndarray:
    return np.stack([phasors.real, phasors.imag], axis=1, dtype=np.float32)
