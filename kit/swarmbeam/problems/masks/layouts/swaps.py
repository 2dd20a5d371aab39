"""A tabu search that moves one element at a time, compiled.

Switching a place adds one phasor to the field in each direction, so no pattern is ever summed
afresh. Each step makes the best move, even if that is uphill, and then leaves those places alone
for a few steps, so that it cannot fall straight back (Glover's tabu rule).
"""

from typing import NamedTuple

import numpy as np

from swarmbeam.compiling import cached_njit

kernel = cached_njit(nogil=True, fastmath=True, error_model="numpy")
inlined = cached_njit(nogil=True, fastmath=True, error_model="numpy", forceinline=True)

FIXED, FREE, RISING = range(3)
"""The count of places that are on: it stays, it may change, or it rises whenever the mask holds."""
MOST_TRIED, SHORTLIST, TENURE = 400, 20, 6
"""Places tried alone in a step; the best of those, on and off, tried in pairs; steps of tabu."""
MOST_WATCHED, LEAST_SHARE = 2000, 0.3
"""Moves are tried only in directions whose ratio is above some share of the worst."""
U, V, SLOPE, OFFSET, REAL, IMAG = range(6)
"""The rows of a table of directions: those of `Limits`, and then the field."""
ZERO, ONE, NO_MOVE = np.float32(0), np.float32(1), np.float32(1e37)


class Switches(NamedTuple):
    """Each is one place, or in a symmetric array one and its mirror image."""

    x: np.ndarray
    y: np.ndarray
    size: np.ndarray
    """How many places it switches."""
    locked: np.ndarray
    symmetric: bool


@inlined
def _phasors(
    switches: Switches, n: int, on: np.ndarray, table: np.ndarray, out: np.ndarray
) -> None:
    """What flipping switch n adds to the field in each direction of `table`."""
    x, y, u, v, real, imag = switches.x[n], switches.y[n], table[U], table[V], out[0], out[1]
    size = -switches.size[n] if on[n] else switches.size[n]
    odd = ZERO if switches.symmetric else size  # mirror images cancel each other's sines
    for m in range(len(u)):
        turns = x * u[m] + y * v[m]
        half = np.float32(np.pi) * (turns - np.rint(turns))
        cos, sin = ONE, ONE
        for k in range(10, 0, -2):  # Taylor's series, which vectorises
            cos = ONE - cos * half * half * np.float32(1 / (k * (k - 1)))
            sin = ONE - sin * half * half * np.float32(1 / (k * (k + 1)))
        sin *= half
        real[m], imag[m] = size * (cos * cos - sin * sin), odd * np.float32(2) * sin * cos


@inlined
def _penalty(table: np.ndarray, field: np.ndarray, change: np.ndarray, count: float) -> np.float32:
    """The sum of the ratios' eighth powers: a maximum that also minds the lobes just below it."""
    slope, offset, scale, total = table[SLOPE], table[OFFSET], np.float32(1 / count**2), ZERO
    real, imag, more_real, more_imag = field[0], field[1], change[0], change[1]
    for m in range(len(slope)):
        power = (real[m] + more_real[m]) ** 2 + (imag[m] + more_imag[m]) ** 2
        ratio = min(max(offset[m] + slope[m] * scale * power, ZERO), np.float32(100))
        ratio *= ratio
        ratio *= ratio
        total += ratio * ratio
    return total


@kernel
def _flip(
    switches: Switches, n: int, on: np.ndarray, table: np.ndarray, change: np.ndarray
) -> None:
    _phasors(switches, n, on, table, change)
    for part in range(2):
        field, more = table[REAL + part], change[part]
        for m in range(len(field)):
            field[m] += more[m]
    on[n] = not on[n]


@kernel
def _ratios(table: np.ndarray, count: float, ratios: np.ndarray) -> float:
    """Write each direction's ratio, and return the worst."""
    real, imag, slope, offset = table[REAL], table[IMAG], table[SLOPE], table[OFFSET]
    scale, bits, worst = np.float32(1 / count**2), ratios.view(np.int32), np.int32(1)
    for m in range(len(ratios)):
        ratios[m] = offset[m] + slope[m] * scale * (real[m] ** 2 + imag[m] ** 2)
    for m in range(len(ratios)):  # positive floats sort as their bits do, and those vectorise
        worst = max(worst, bits[m])
    return max(float(np.int32(worst).view(np.float32)), 1e-20)


@kernel
def _watched(
    table: np.ndarray, ratios: np.ndarray, worst: float, share: float, first: int, stride: int
) -> np.ndarray:
    """The directions near the worst, thinned by `stride`, with their ratios scaled to it."""
    chosen, count = np.empty(len(ratios), np.int32), 0
    for m in range(first, len(ratios), stride):
        chosen[count] = m
        count += ratios[m] > share * worst
    for m in range(len(ratios)):  # the very highest are never skipped
        if ratios[m] > (0.9 + 0.1 * share) * worst and m % stride != first:
            chosen[count] = m
            count += 1
    watched = np.zeros((6, count + -count % 16), np.float32)
    for row in range(6):
        scale = np.float32(1 / worst) if row in (SLOPE, OFFSET) else ONE
        for k in range(count):
            watched[row, k] = scale * table[row, chosen[k]]
    return watched


@kernel
def _best_move(
    switches: Switches,
    on: np.ndarray,
    tried: np.ndarray,
    watched: np.ndarray,
    count: float,
    singly: bool,
) -> tuple[int, int]:
    """Of the switches `tried`, the best pair of one on and one off, or else one alone and −1."""
    field, changes = watched[REAL:], np.empty((len(tried), 2, watched.shape[1]), np.float32)
    alone, lowest, move = np.empty(len(tried), np.float32), NO_MOVE, (-1, -1)
    for k, n in enumerate(tried):
        _phasors(switches, n, on, watched, changes[k])
        after = count - switches.size[n] if on[n] else count + switches.size[n]
        alone[k] = _penalty(watched, field, changes[k], after) if after else NO_MOVE
        if singly and alone[k] < lowest:
            lowest, move = alone[k], (n, -1)
    shortlists, lengths = np.empty((2, SHORTLIST), np.int64), np.zeros(2, np.int64)
    for k in np.argsort(alone):
        side = int(on[tried[k]])
        if lengths[side] < SHORTLIST:
            shortlists[side, lengths[side]] = k
            lengths[side] += 1
    without = np.empty_like(field)
    for leaving in shortlists[1, : lengths[1]]:
        for part in range(2):
            for m in range(field.shape[1]):
                without[part, m] = field[part, m] + changes[leaving, part, m]
        for coming in shortlists[0, : lengths[0]]:
            if switches.size[tried[leaving]] == switches.size[tried[coming]]:
                penalty = _penalty(watched, without, changes[coming], count)
                if penalty < lowest:
                    lowest, move = penalty, (tried[leaving], tried[coming])
    return move


@kernel
def search(
    switches: Switches,
    start: np.ndarray,
    table: np.ndarray,
    stride: int,
    mode: int,
    enough: float,
    draws: np.ndarray,
) -> tuple[np.ndarray, int]:
    """The best setting of the switches that a walk from `start` visits, and the steps taken.

    It takes a step for each of the random `draws`, or until the worst ratio is down to `enough`.
    """
    on, best = np.zeros(len(start), np.bool_), start.copy()
    change, ratios = np.empty((2, table.shape[1]), np.float32), np.empty(table.shape[1], np.float32)
    count, lowest, share, met = 0.0, np.inf, LEAST_SHARE, False
    for n in range(len(start)):
        if start[n]:
            _flip(switches, n, on, table, change)
            count += switches.size[n]
    free_from, tried = np.zeros(len(on), np.int64), np.empty(len(on), np.int64)
    for step, draw in enumerate(draws):
        worst = _ratios(table, count, ratios)
        holds = worst <= enough
        if holds or (worst < lowest and not met):
            lowest, met = worst, holds
            for n in range(len(on)):
                best[n] = on[n]
        if holds and (mode != RISING or on.all()):
            return best, step + 1
        watched = _watched(table, ratios, worst, share, step % stride, stride)
        share = max(
            1 - (1 - share) * (0.7 if watched.shape[1] > MOST_WATCHED else 1.05), LEAST_SHARE
        )
        listed, every = 0, 1 + (len(on) - 1) // MOST_TRIED
        for n in range(len(on)):
            allowed = not on[n] if holds else free_from[n] <= step
            # Of many places, a scattered few are tried, and others in the next step.
            if allowed and not switches.locked[n] and (n * (draw | 1) >> 16) % every == 0:
                tried[listed] = n
                listed += 1
        singly = holds or (mode != FIXED and not met)
        for k, n in enumerate(_best_move(switches, on, tried[:listed], watched, count, singly)):
            if n >= 0:
                _flip(switches, n, on, table, change)
                count += switches.size[n] if on[n] else -switches.size[n]
                free_from[n] = step + 2 + (draw >> 8 * k) % TENURE
    return best, len(draws)
