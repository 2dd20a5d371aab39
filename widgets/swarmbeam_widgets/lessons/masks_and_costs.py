"""Lesson 02: tune an array by hand against a mask, then see what is possible."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam import Study, analyze, bound
from swarmbeam.arrays.autocorrelation import Feasibility, most_margin
from swarmbeam.arrays.costs import Cost, mask_cost
from swarmbeam.arrays.masks import TOLERANCE_DB, CutMask
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.plots.linear import (
    cut_mask,
    level_plot,
    limit_marks,
    pattern_plot,
    result_plot,
)
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import App, slider

PAIRS = ("inner", "second", "third", "outer")
ROWS = {"array array pattern pattern pattern": 300}


def pencil(elements: int, sidelobes: float, edge: float) -> Study:
    """Half-wave spacing, with side lobes at `sidelobes` dB beyond ±`edge` degrees."""
    upper = [[-90, sidelobes], [-edge, sidelobes], [-edge, 0]]
    upper += [[-angle, level] for angle, level in reversed(upper)]
    return Study(array={"elements": elements}, mask={"upper": upper, "lower": [[0, -0.5]]})


BY_HAND = pencil(8, -25, 21)
TIGHTER = pencil(8, -32, 25)


def _mirrored(amplitudes: dict[str, float]) -> np.ndarray:
    half = [1.0] + [amplitudes[name] for name in PAIRS[1:]]
    return np.array(half[::-1] + half)


def _array_plot(amplitudes: np.ndarray) -> marks.Plot:
    """Dipoles half a wavelength apart on one feed line, each under a bar for its amplitude."""
    x = 0.5 * (np.arange(len(amplitudes)) - (len(amplitudes) - 1) / 2)
    top, edge = max(1.3, 1.1 * amplitudes.max()), x.max() + 0.35
    arms, feed = -0.05 * top, -0.12 * top
    drawn = [marks.line([[x[0], x[-1]], [0, 0]], [[feed, feed], [feed, -top]], palette.MASK)]
    for side in (-1, 1):
        across = x[:, None] + side * np.array([0.025, 0.025, 0.19])
        drawn.append(marks.line(across, [feed, arms, arms], palette.MASK))
    drawn.append(marks.stems(x, amplitudes))
    axes = marks.axis("Position (λ)", -edge, edge), marks.axis("Amplitude", -0.15 * top, top)
    return marks.plot("The array", *axes, drawn)


def _pair_grips(amplitudes: dict[str, float]) -> list[marks.Mark]:
    return [
        marks.grip(f"{name}_{side}", sign * (0.25 + 0.5 * PAIRS.index(name)), amplitude)
        for name, amplitude in amplitudes.items()
        for side, sign in (("left", -1), ("right", 1))
    ]


def _turning(pair: str) -> Callable[[float, float], dict[str, float]]:
    return lambda x, amplitude: {pair: amplitude}


def _hand_tuner(study: Study) -> Explorer:
    mask, angles = cut_mask(study), np.arange(-90, 91)

    def draw(**amplitudes: float) -> Frame:
        result = analyze(study, _mirrored(amplitudes))
        cost = mask_cost(result.pattern(angles), *mask.limits(angles))
        array = _array_plot(_mirrored(amplitudes)) | {"grips": _pair_grips(amplitudes)}
        plots = {"array": array, "pattern": result_plot(result)}
        status = f"Cost {cost:.1f} dB · Worst violation {result.worst_violation_db:.2f} dB"
        return Frame(plots, f"{status} · {result.headline()}", "good" if result.met else "")

    controls = {
        name: slider(f"{name.title()} pair", "Amplitude, with the inner pair at 1", 1, 0, 1.2, 0.01)
        for name in PAIRS[1:]
    }
    drags = {f"{name}_{side}": _turning(name) for name in controls for side in ("left", "right")}
    return draggable(Explorer(draw, ROWS, controls), **drags)


def by_hand() -> Explorer:
    """Eight elements in mirrored pairs: three knobs."""
    return linked("top", _hand_tuner(BY_HAND))


def show(weights: ArrayLike, limits: Callable[[np.ndarray], Any], samples: ArrayLike = ()) -> App:
    """A learner's weights, at half-wave spacing, against the learner's mask.

    `limits` gives the upper and the lower limit, in dB, at an array of angles in degrees.
    `samples` are angles to mark on the pattern.
    """
    fed, angles = np.asarray(weights), np.arange(-900, 901) / 10
    result = analyze(Study(array={"elements": fed.size}), fed)
    level = result.pattern(angles)
    upper, lower, _ = np.broadcast_arrays(*limits(angles), angles)
    behind = limit_marks(angles, upper, lower)
    plot = level_plot("Pattern", angles, level, CutMask(), behind)
    allowed = np.clip(level, lower, upper)
    worst = np.abs(level - allowed).max()
    met = worst <= TOLERANCE_DB
    if not met:
        plot["marks"].insert(
            0, marks.band(angles, level, allowed, palette.VIOLATION, "violation", 0.7)
        )
    if np.size(samples):
        sampled = result.pattern(np.asarray(samples)).clip(-50)
        plot["marks"].append(marks.dots(samples, sampled, palette.BEST, "samples", size=8))
    status = "The pattern meets this mask." if met else f"It leaves the mask by {worst:.1f} dB."
    view = LiveView(ROWS)
    view.show(
        Frame(
            {"array": _array_plot(np.abs(fed)), "pattern": plot}, status, "good" if met else "bad"
        )
    )
    return App(view)


def landscapes() -> Explorer:
    """The three costs over two of the knobs."""
    array, mask, angles = BY_HAND.line(), cut_mask(BY_HAND), np.arange(-90, 91)
    (upper, lower), knob = mask.limits(angles), np.linspace(0, 1.2, 49)
    names: dict[Cost, str] = {"db": "dB", "db-squared": "dB squared", "linear": "Linear"}

    def draw(second: float) -> Frame:
        third, outer = np.meshgrid(knob, knob, indexing="ij")
        half = np.stack([outer, third, np.full_like(third, second), np.ones_like(third)], axis=-1)
        weights = np.concatenate([half, half[..., ::-1]], axis=-1)
        field = np.abs(weights @ array.steering(mask.at(angles)).T)
        level = 20 * np.log10(np.maximum(field / field.max(axis=-1, keepdims=True), 1e-12))
        plots: dict[str, marks.Plot] = {}
        for kind, title in names.items():
            cost = mask_cost(level, upper, lower, kind)
            shade = np.log10(cost / cost.max() + 1e-9)
            drawn = [
                marks.image(shade, -4, 0, "low to high"),
                marks.dots(third[cost == 0], outer[cost == 0], palette.OTHERS[0], "zero", size=5),
            ]
            axes = marks.axis("Third pair", 0, 1.2), marks.axis("Outer pair", 0, 1.2)
            plots[kind] = marks.plot(title, *axes, drawn, square=True)
        return Frame(plots)

    second = slider("Second pair", "Which slice of the three knobs is shown", 0.84, 0, 1.2, 0.02)
    return linked("maps", Explorer(draw, {" ".join(names): 300}, {"second": second}))


def predict_between_samples() -> Exercise:
    return choice_exercise(
        "Predict: a design has a cost of exactly zero. Does its pattern meet the mask?",
        {
            "Yes, always": "The cost looks only at the sampled directions.",
            "Not necessarily": "A lobe can rise between two samples. Thin them out below.",
            "No, never": "With enough samples it usually does.",
        },
        "Not necessarily",
        hint="What does the cost know about the directions between its samples?",
    )


SNEAKY = pencil(16, -25, 12)
SNEAKY_DESIGN = {"taper": "chebyshev", "sidelobe_db": -22}


def between_samples() -> Explorer:
    """A design with side lobes 3 dB too high, seen through more or fewer samples."""
    result = analyze(SNEAKY.replace(design=SNEAKY_DESIGN))
    mask = cut_mask(result.study)

    def draw(samples: int) -> Frame:
        angles = np.degrees(np.arcsin(np.linspace(-1, 1, samples)))
        level = result.pattern(angles)
        plot = result_plot(result)
        plot["marks"].append(marks.dots(angles, level.clip(-50), palette.BEST, "samples", size=8))
        cost = mask_cost(level, *mask.limits(angles))
        status = f"Cost {cost:.1f} dB · Verdict: not met, by {result.worst_violation_db:.2f} dB"
        return Frame({"pattern": plot}, status, "" if cost else "bad")

    samples = slider("Samples", "Directions, evenly spaced in u", 61, 9, 121, 2)
    return linked("samples", Explorer(draw, {"pattern": 280}, {"samples": samples}))


@cache
def _bound(elements: int, edge: float) -> Feasibility:
    study = pencil(elements, -30, edge)
    found = most_margin(study.line(), cut_mask(study))
    assert found
    return found


def what_is_possible() -> Explorer:
    """The lowest side lobes that any weights can have."""

    def draw(elements: int, edge: float, sidelobes: float) -> Frame:
        study, found = pencil(elements, sidelobes, edge), _bound(elements, edge)
        lowest = -30 - (found.margin_db or 0)
        plot = pattern_plot(study.line(), cut_mask(study), found.weights, title="The best pattern")
        possible = lowest <= sidelobes + 0.05
        verdict = "possible" if possible else "impossible"
        status = f"The best weights reach {lowest:.1f} dB, so this mask is {verdict}."
        return Frame({"pattern": plot}, status, "good" if possible else "bad")

    controls: dict[str, Any] = {
        "elements": slider("Elements", "At half-wave spacing", 8, 4, 16),
        "edge": slider("Beam edge (°)", "Where the side-lobe limit begins", 21, 8, 26),
        "sidelobes": slider("Side lobes (dB)", "The limit beyond the edge", -25, -50, -10),
    }
    return linked("bound", Explorer(draw, {"pattern": 280}, controls))


def exercises() -> App:
    fewest = next(count for count in range(8, 40) if bound(pencil(count, -40, 12)).possible)
    return App(
        number_exercise(
            "1. At three samples a pattern is 2 dB above the upper limit, 4 dB inside the mask, "
            "and 3 dB below the lower limit. What is the squared dB cost?",
            13,
            0.01,
            "dB²",
            hint="A sample inside the mask earns nothing, however far inside it is.",
            worked="2² + 0 + 3² = 13. The plain dB cost would be 5.",
        ),
        design_exercise(
            "2. The side lobes must now be 32 dB down, beyond ±25°. Tune the array by hand.",
            _hand_tuner(TIGHTER),
            lambda **amplitudes: grade_by_verdict(analyze(TIGHTER, _mirrored(amplitudes))),
            solution={"second": 0.79, "third": 0.48, "outer": 0.21},
            hint="Start with the outer pair near 0.2, and let the amplitudes rise smoothly.",
            worked="0.79, 0.48 and 0.21 will do: close to Dolph's weights for −33 dB.",
        ),
        Exercise(
            "3. Side lobes of −40 dB are wanted beyond ±12°. Find the fewest elements, at "
            "half-wave spacing, that can do it. Check asks the bound.",
            {"elements": slider("Elements", "At half-wave spacing", 8, 4, 32)},
            _grade_fewest,
            solution={"elements": fewest},
            hint="The margin grows by nearly the same amount with each element. Extrapolate.",
            worked=f"{fewest} elements. Each one is worth nearly 3 dB at this beam edge.",
        ),
    )


def _grade_fewest(elements: int) -> Grade:
    found = bound(pencil(elements, -40, 12))
    if found.possible and bound(pencil(elements - 1, -40, 12)).possible:
        return False, f"It is {found}, and fewer would do."
    return bool(found.possible), f"With {elements} elements it is {found}."


LinearCost = Callable[[np.ndarray, np.ndarray, np.ndarray], Any]


def _grade_linear_cost(cost_linear: LinearCost) -> Grade:
    upper, lower = np.array([0.0, -20, -20, -50]), np.array([-3, -np.inf, -np.inf, -np.inf])
    trials = {
        "that is inside the mask": [-1.0, -30, -25, -60],
        "with one lobe at −10 dB, over a limit of −20 dB": [-1.0, -10, -25, -60],
        "whose beam sags to −9 dB, under a lower limit of −3 dB": [-9.0, -30, -25, -60],
        "that breaks the mask at four samples": [-6.0, -14, -17, -30],
    }
    for name, levels in trials.items():
        level = np.array(levels)
        given = np.asarray(cost_linear(level.copy(), upper.copy(), lower.copy()))
        if given.shape or given.dtype.kind not in "fi":
            return False, "It should return one real number: the sum over the samples."
        wanted = mask_cost(level, upper, lower, "linear")
        if np.isclose(given, wanted):
            continue
        slips = {
            "The levels are still in dB.": mask_cost(level, upper, lower, "db-squared"),
            "Those are powers. A field strength is 10^(dB/20).": (
                mask_cost(2 * level, 2 * upper, 2 * lower, "linear")
            ),
            "Square each excursion.": mask_cost(level, upper, lower, "area"),
            "The lower limit counts too.": mask_cost(level, upper, lower - np.inf, "linear"),
        }
        advice = [why for why, cost in slips.items() if np.isclose(given, cost)]
        miss = f"A pattern {name} should cost {wanted:.3g}, and yours costs {given:.3g}."
        return False, " ".join([miss, *advice])
    return True, "It agrees with the engine's linear cost, inside the mask and on both sides of it."


def mark_linear_cost(cost_linear: LinearCost) -> App:
    return marked(cost_linear, _grade_linear_cost)
