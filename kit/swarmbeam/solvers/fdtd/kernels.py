"""Maxwell's curl equations, one time step after another.

The unknowns are the voltage along each edge, E·Δ, and the current round it, H·Δ. A curl is then a
plain sum of four neighbours, on any mesh. Nodes lie in one long row with z running fastest, and
each line of arithmetic below works on LANES of them at once.
"""

import operator
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import extending, njit, types
from numba.extending import models, overload, register_model

from swarmbeam.compiling import cached_njit
from swarmbeam.solvers.fdtd.absorber import LANES, Absorber

kernel = cached_njit(nogil=True)
inlined = njit(inline="always")

VOLTAGES, CURRENTS = 0, 3
"""The first row of each in `fields`."""
DEPTH = 8
"""Time steps in one pass through memory."""


class YeeGrid(NamedTuple):
    fields: np.ndarray
    """[component, node]: three voltages and three currents, with an empty plane at each end."""
    gains: np.ndarray
    """[component, node], for one x plane of each kind. Few kinds differ, so they stay in cache."""
    kind: np.ndarray
    """Of each x plane."""
    strides: tuple[int, int, int]
    """From a node to its neighbour along x, y and z."""


class Edges(NamedTuple):
    """The edges that are driven and those that are watched, in the order of their x planes."""

    first: np.ndarray
    """The first edge of each plane, and one past the last."""
    row: int
    driven: np.ndarray
    drive: np.ndarray
    """The voltage that a unit of the pulse adds in one step."""
    damping: np.ndarray
    """Δt/2RC of a resistor across the edge."""
    before: np.ndarray
    """Its voltage a step ago."""
    watched: np.ndarray
    """[probe, edge]"""
    weights: np.ndarray


@kernel
def advance(
    grid: YeeGrid, absorber: Absorber, wiring: Edges, pulse: np.ndarray, record: np.ndarray
) -> None:
    """Take a step for each value of `pulse`, and add the probes' voltages to `record`.

    A plane needs only its two neighbours. So each time step follows one plane behind the step
    before it, and finds the fields still in the processor's cache.
    """
    planes = len(grid.kind)
    for first in range(0, len(pulse), DEPTH):
        for front in range(planes + DEPTH - 1):
            for step in range(first, min(first + DEPTH, len(pulse))):
                plane = front - (step - first)
                if 0 <= plane < planes:
                    for half in (CURRENTS, VOLTAGES):
                        _curl(grid, half, plane)
                        _absorb(grid, absorber, half, plane)
                    _drive(grid.fields, wiring, plane, pulse[step], record, step)


@inlined
def _curl(grid: YeeGrid, half: int, plane: int) -> None:
    """Ampère's law for the voltages of one plane, or Faraday's for its currents.

    A voltage looks back at the currents. A current looks ahead at the voltages, which turns its
    differences round and so supplies Faraday's minus sign.
    """
    fields, gains, size = grid.fields, grid.gains, grid.strides[0]
    other, way = CURRENTS - half, 1 if half == CURRENTS else -1
    dx, dy, dz = way * size, way * grid.strides[1], way
    here, alike = (plane + 1) * size, grid.kind[plane] * size
    for offset in range(0, size, LANES):
        n, g = here + offset, alike + offset
        x, y, z = load(fields, other, n), load(fields, other + 1, n), load(fields, other + 2, n)
        curl_x = (z - load(fields, other + 2, n + dy)) - (y - load(fields, other + 1, n + dz))
        curl_y = (x - load(fields, other, n + dz)) - (z - load(fields, other + 2, n + dx))
        curl_z = (y - load(fields, other + 1, n + dx)) - (x - load(fields, other, n + dy))
        store(fields, half, n, load(fields, half, n) + load(gains, half, g) * curl_x)
        store(fields, half + 1, n, load(fields, half + 1, n) + load(gains, half + 1, g) * curl_y)
        store(fields, half + 2, n, load(fields, half + 2, n) + load(gains, half + 2, g) * curl_z)


@inlined
def _absorb(grid: YeeGrid, absorber: Absorber, half: int, plane: int) -> None:
    """Add the fading memory ψ to the two components, a and b, that lie along an absorber."""
    fields, gains, size = grid.fields, grid.gains, grid.strides[0]
    blocks, profiles = absorber.blocks, absorber.profiles
    memory = absorber.memory
    other, way, row = (VOLTAGES, 1, 2) if half == CURRENTS else (CURRENTS, -1, 0)
    here, alike = (plane + 1) * size, grid.kind[plane] * size
    for axis in range(3):
        a, b, across = (axis + 1) % 3, (axis + 2) % 3, way * grid.strides[axis]
        for block in range(absorber.first[plane, axis], absorber.first[plane, axis + 1]):
            n, g, m = here + blocks[block, 0], alike + blocks[block, 0], block * LANES
            keep = load(profiles, row, blocks[block, 1])
            take = load(profiles, row + 1, blocks[block, 1])
            change_a = load(fields, other + a, n) - load(fields, other + a, n + across)
            change_b = load(fields, other + b, n) - load(fields, other + b, n + across)
            psi_a = keep * load(memory, row, m) + take * change_b
            psi_b = keep * load(memory, row + 1, m) + take * change_a
            store(memory, row, m, psi_a)
            store(memory, row + 1, m, psi_b)
            store(fields, half + a, n, load(fields, half + a, n) - load(gains, half + a, g) * psi_a)
            store(fields, half + b, n, load(fields, half + b, n) + load(gains, half + b, g) * psi_b)


@inlined
def _drive(
    fields: np.ndarray, wiring: Edges, plane: int, pulse: float, record: np.ndarray, step: int
) -> None:
    for n in range(wiring.first[plane], wiring.first[plane + 1]):
        # A resistor's current follows the mean of the old and new voltages, which is stable.
        edge, damping = (wiring.row, wiring.driven[n]), wiring.damping[n]
        pushed = fields[edge] + wiring.drive[n] * pulse - damping * wiring.before[n]
        fields[edge] = wiring.before[n] = pushed / (1 + damping)
        for probe in range(len(wiring.watched)):
            record[step, probe] += wiring.weights[n] * fields[wiring.row, wiring.watched[probe, n]]


@kernel
def sum_of_squares(fields: np.ndarray) -> float:
    sums = np.zeros((1, LANES), np.float32)
    scale = load(np.full((1, LANES), 1e6, np.float32), 0, 0)  # no square may be denormal
    total = load(sums, 0, 0)
    for row in range(len(fields)):
        for n in range(0, fields.shape[1], LANES):
            scaled = scale * load(fields, row, n)
            total = total + scaled * scaled
    store(sums, 0, 0, total)
    return 1e-12 * sums.sum()


# The rest teaches numba a vector of LANES float32, which becomes SSE, AVX or NEON instructions.
# Left to itself the compiler checks each loop for overlapping arrays, and in an absorber's short
# rows the checks cost several times the arithmetic.

intrinsic: Any = extending.intrinsic
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _Lanes(types.Type):
    pass


_lanes = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, arguments[0])
    start = builder.mul(arguments[1], builder.extract_value(table.shape, 1))
    first = builder.gep(table.data, [builder.add(start, arguments[2])])
    return builder.bitcast(first, _VECTOR.as_pointer())


@intrinsic
def load(typing: Any, table: Any, row: Any, n: Any) -> Any:
    """table[row, n : n + LANES]"""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, arguments), align=4)

    return _lanes(types.float32[:, ::1], types.intp, types.intp), code


@intrinsic
def store(typing: Any, table: Any, row: Any, n: Any, values: Any) -> Any:
    """table[row, n : n + LANES] = values"""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[3], _pointer(context, builder, signature, arguments), align=4)

    return types.void(types.float32[:, ::1], types.intp, types.intp, _lanes), code


def _teach(operation: Any, instruction: str) -> None:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments)

        return _lanes(_lanes, _lanes), code

    @overload(operation)
    def on_lanes(left, right):  # type: ignore[no-untyped-def]
        return (lambda left, right: apply(left, right)) if left == right == _lanes else None


_teach(operator.add, "fadd")
_teach(operator.sub, "fsub")
_teach(operator.mul, "fmul")
