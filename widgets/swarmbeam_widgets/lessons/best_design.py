"""Lesson 16: of all the designs inside a mask, which one to build, and how good it can be."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Result, analyze, solve
from swarmbeam.arrays.roots import evenest
from swarmbeam.results.facts import GOAL_LABELS
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.origin import Origin
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.root_circle import (
    FLAT_TOP,
    START,
    RootBench,
    Roots,
    design,
    figures,
    loads,
)
from swarmbeam_widgets.plots.linear import result_plot, weights_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.methods import method_name
from swarmbeam_widgets.ui.page import App, menu, slider

FIRST = "hardware-ideal"
BEST = {"most EIRP": "best-eirp", "most gain": "best-gain"}
RATING_W = 1.0
RECEIVER_DEG = 110.0
NEEDED_AT_1_KM_DBW = 0.0
RACES = {
    "15 elements, gain": "best-line-gain",
    "15 elements, EIRP": "best-line-eirp",
    "8 × 8 panel, gain": "best-panel-gain",
}
"""Each names a result, which has the ceiling. With "-swarms" added, it names a comparison."""
WANTED_EIRP_DB = -9.0
SPARE_GAIN_DB = 0.4
TO_FLIP: list[Roots] = [
    START[:3],
    [[0.4, 50], [0.55, 0], [0.7, -30]],
    [[0.7, 10], [0.5, 0], [0.6, -60]],
]
"""The inner roots of the designs that the code exercise is tried on. No one flip suits them all."""


def watts(result: Result, eirp_dbw: float) -> np.ndarray:
    """What each amplifier must give for the beam to have this EIRP."""
    eirp_db: Any = result.beams[0].metrics.eirp_db
    from_one_watt_dbw = 20 * np.log10(len(result.weights)) + eirp_db
    return loads(result) * 10 ** ((eirp_dbw - from_one_watt_dbw) / 10)


def _watts_plot(title: str, power: np.ndarray, color: str) -> marks.Plot:
    number, over = np.arange(len(power)) + 1, power > RATING_W
    drawn = [
        marks.stems(number, power, color),
        marks.line([0, len(power) + 1], RATING_W, palette.MASK, "rating", dashed=True),
    ]
    if over.any():
        drawn.append(marks.dots(number[over], power[over], palette.VIOLATION, "overloaded", size=7))
    x = marks.axis("Element", 0, len(power) + 1, step=1)
    return marks.plot(title, x, marks.axis("Power (W)", 0, 2.6), drawn)


def reach_km(result: Result, degrees: np.ndarray) -> np.ndarray:
    """How far the link holds each way, with the strongest amplifier at its rating."""
    at_1_km = watts(result, NEEDED_AT_1_KM_DBW).max()
    return np.sqrt(RATING_W / at_1_km) * 10 ** (result.pattern(degrees) / 20)


def _link_plot(designs: dict[str, Result], distance_km: float) -> marks.Plot:
    """From above. `designs` are by their colours, and the array is drawn far larger than life."""
    degrees, drawn = np.linspace(0, 180, 721), []
    for color, result in designs.items():
        edge = reach_km(result, degrees) * np.exp(1j * np.radians(degrees))
        outline = marks.line(edge.real, edge.imag, color, width=1.5)
        drawn += [outline | {"kind": "fill", "opacity": 0.2}, outline]
    receiver = distance_km * np.exp(1j * np.radians(RECEIVER_DEG))
    drawn += [
        marks.dots(np.linspace(-5, 5, len(result.weights)), -0.4, palette.MASK, size=3),
        marks.texts(0, -1.7, ["the array, enlarged"]),
        marks.line([0, receiver.real], [0, receiver.imag], palette.BEST, dashed=True, width=1),
        marks.texts(receiver.real + 3.5, receiver.imag, ["receiver"]),
    ]
    axes = marks.axis("Along the array (km)", -16, 10), marks.axis("Ahead (km)", -3, 23)
    grips = [marks.grip("receiver", receiver.real, receiver.imag)]
    return marks.plot("How far each design reaches", *axes, drawn, square=True, grips=grips)


def two_designs() -> App:
    first, angles = recorded.result(FIRST), np.linspace(0, 180, 721)
    behind = marks.line(angles, first.pattern(angles), palette.OTHERS[0], "first found", width=1.5)

    def draw(distance_km: float, goal: str) -> Frame:
        best = recorded.result(BEST[goal])
        eirp_dbw = NEEDED_AT_1_KM_DBW + 20 * np.log10(distance_km)
        plots = {
            "link": _link_plot({palette.PATTERN: best, palette.OTHERS[0]: first}, distance_km),
            "pattern": result_plot(best, behind=[behind]),
        }
        lines = [f"The link needs {eirp_dbw:.1f} dBW."]
        for panel, title, result, color in (
            ("first", "First found", first, palette.OTHERS[0]),
            ("best", f"The {goal}", best, palette.PATTERN),
        ):
            power = watts(result, eirp_dbw)
            plots[panel] = _watts_plot(title, power, color)
            lines.append(f"{title}: {power.sum():.1f} W in all, and {power.max():.2f} W at most.")
        return Frame(plots, " ".join(lines))

    controls = {
        "distance_km": slider("Distance (km)", "From the array to the receiver", 12, 5, 22, 0.1),
        "goal": menu("Blue design", "What its search asked for", list(BEST)),
    }
    rows = {
        "link link link pattern pattern pattern pattern": 200,
        "link link link first first best best": 180,
    }
    explorer = Explorer(draw, rows, controls)
    draggable(explorer, receiver=lambda x, y: {"distance_km": np.hypot(x, y)})
    return App(linked("link", explorer), Origin(FIRST, *BEST.values()))


def show(weights: np.ndarray) -> App:
    """Eight weights, beside their pattern under the circle's mask."""
    result, view = analyze(FLAT_TOP, weights), LiveView({"weights pattern pattern": 240})
    plots = {"weights": weights_plot(result.weights), "pattern": result_plot(result)}
    view.show(Frame(plots, f"Mask {result.headline()}: {figures(result)}"))
    return App(view)


def first_found_weights() -> np.ndarray:
    """Of the green design in the first picture."""
    return recorded.result(FIRST).weights


def predict_flip() -> Exercise:
    return choice_exercise(
        "Predict: a root at a radius of 0.5 is moved to a radius of 2, at the same angle. What "
        "changes?",
        {
            "The pattern and the loads": "Its distance from every point of the circle doubles, "
            "and a pattern is measured from its own peak.",
            "The loads, and not the pattern": "The polynomial is a new one, with the same shape "
            "on the circle. Try it below.",
            "Nothing": "Other roots make another polynomial, and its coefficients are the weights.",
        },
        "The loads, and not the pattern",
        hint="Compare the root's distances from z = 1 and from z = −1, before and after.",
    )


def circle() -> RootBench:
    return RootBench()


def swarms_and_ceiling() -> App:
    def draw(race: str) -> Frame:
        goal: Any = recorded.result(RACES[race]).goal
        methods = recorded.comparison(f"{RACES[race]}-swarms").methods
        ceiling, seeds = goal.ceiling_db, len(methods["auto"].runs)
        drawn = [marks.line([-1, seeds], ceiling, palette.MASK, "ceiling", dashed=True)]
        medians, lowest = [], ceiling
        for index, (method, summary) in enumerate(methods.items()):
            met = [run for run in summary.runs if run.value_db is not None]
            values = np.array([run.value_db for run in met])
            # Side by side, or equal results would hide each other.
            places = [run.seed + 0.12 * (index - 1.5) for run in met]
            drawn.append(
                marks.dots(places, values, palette.SERIES[index], method_name(method), size=9)
            )
            medians.append(f"{method_name(method)} {ceiling - np.median(values):.2f} dB")
            lowest = min(lowest, values.min())
        border = 0.1 * (ceiling - lowest)
        y = marks.axis(f"{GOAL_LABELS[goal.name]} (dB)", lowest - border, ceiling + border)
        plot = marks.plot("Each run", marks.axis("Seed", -0.5, seeds - 0.5, step=1), y, drawn)
        status = f"The ceiling is {ceiling:.2f} dB. Median distance below it: {', '.join(medians)}."
        return Frame({"runs": plot}, status)

    race = menu("Problem", "The array, and the goal", list(RACES))
    origin = Origin(*(f"{name}-swarms" for name in RACES.values()))
    return App(linked("runs", Explorer(draw, {"runs": 280}, {"race": race})), origin)


def _gain_by_margin() -> dict[float, float]:
    points = recorded.curve("best-curve").points
    return {point.margin_db: point.value_db for point in points if point.value_db is not None}


@cache
def with_margin(margin_db: float) -> Result:
    return solve(recorded.curve("best-curve").study, margin_db=margin_db)


def price_of_margin() -> App:
    gains, points = _gain_by_margin(), recorded.curve("best-curve").points
    ceilings = np.array([point.ceiling_db for point in points], dtype=float)
    curves = [
        marks.line([p.margin_db for p in points], ceilings, palette.MASK, "ceiling", dashed=True),
        marks.line(list(gains), list(gains.values()), name="reached"),
    ]
    x = marks.axis("Margin (dB)", -0.3, max(gains) + 0.3)
    y = marks.axis("Efficiency (dB)", min(gains.values()) - 0.1, max(gains.values()) + 0.1)

    def draw(margin_db: float) -> Frame:
        result = with_margin(margin_db)
        efficiency_db: Any = result.beams[0].metrics.efficiency_db
        here = marks.dots(margin_db, efficiency_db, palette.BEST, "this design", size=11)
        plots = {
            "curve": marks.plot("Gain against margin", x, y, [*curves, here]),
            "pattern": result_plot(result),
        }
        return Frame(plots, f"With {margin_db:g} dB of margin: {figures(result)}.")

    margin = slider("Margin (dB)", "How far the side-lobe limits are lowered", 0, 0, 10)
    explorer = Explorer(draw, {"curve pattern": 280}, {"margin_db": margin}, slow=True)
    return App(linked("margin", explorer), Origin("best-curve"))


def _grade_roots(roots: Roots) -> Grade:
    result = design(roots)
    if not result.met:
        return grade_by_verdict(result)
    eirp_db: Any = result.beams[0].metrics.eirp_db
    return eirp_db >= WANTED_EIRP_DB, f"The mask is met, with an EIRP of {eirp_db:.2f} dB."


def _margin_exercise() -> Exercise:
    gains = _gain_by_margin()
    prices = {margin: gains[0] - gain for margin, gain in gains.items()}
    most = max(margin for margin, price in prices.items() if price <= SPARE_GAIN_DB)

    def grade(margin_db: float) -> Grade:
        price = f"That costs {prices[margin_db]:.2f} dB"
        if margin_db < most:
            return False, f"{price}, and you can afford more."
        return margin_db == most, f"{price}."

    options = {f"{margin:g}": margin for margin in prices}
    return Exercise(
        f"3. The link can spare {SPARE_GAIN_DB} dB of the thirty elements' best gain. Which is "
        "the largest of these margins that it can pay for?",
        {"margin_db": menu("Margin (dB)", "Kept while the gain is maximised", options)},
        grade,
        solution={"margin_db": most},
        hint="Read the curve of gain against margin, from its left end down.",
        worked=f"{most:g} dB of margin costs {prices[most]:.2f} dB of gain.",
    )


def exercises() -> App:
    tapered = 20 * np.log10(3 / 4)
    return App(
        number_exercise(
            "1. Four elements are fed in phase, with amplitudes of 0.5, 1, 1 and 0.5. What is "
            "their EIRP, against all four fully on?",
            tapered,
            0.05,
            "dB",
            hint="In phase, the peak field is the sum of the amplitudes. Less is negative.",
            worked=f"20·log₁₀(3 / 4) = {tapered:.2f} dB. The efficiency is only "
            f"{10 * np.log10(9 / 10):.2f} dB, because the power that is not sent is not counted.",
        ),
        Exercise(
            f"2. Raise this design's EIRP to {WANTED_EIRP_DB:g} dB, and keep it inside its mask.",
            {"roots": RootBench()},
            _grade_roots,
            solution={"roots": [[0.55, 48], [0.6, 10], [1.5, -51], *START[3:]]},
            hint="One flip gives most of it. Then make small moves with roots 1, 2 and 3, and "
            "spend the ripple that the mask allows.",
            worked="Flip root 3, and move it to a radius of 1.5 at −51°. Put root 2 at 0.6 and "
            "10°, and root 1 at 0.55 and 48°. The pattern need not be symmetric.",
        ),
        _margin_exercise(),
    )


def _grade_flips(best_flips: Callable[[np.ndarray], Any]) -> Grade:
    angles = np.linspace(-90, 90, 181)
    for number, inner in enumerate(TO_FLIP, 1):
        given = design([*inner, *START[3:]])
        weights = np.asarray(best_flips(given.weights.copy()))
        if weights.shape != given.weights.shape or weights.dtype.kind not in "fci":
            return False, f"It should return one design: {len(given.weights)} complex weights."
        theirs = analyze(FLAT_TOP, weights)
        # Clipped, since the depth of a null is only rounding.
        change = np.abs(theirs.pattern(angles).clip(-40) - given.pattern(angles).clip(-40)).max()
        if change > 0.01:
            return False, f"On design {number}, the pattern has changed by up to {change:.2f} dB."
        ours = analyze(FLAT_TOP, evenest(given.weights, np.random.default_rng(0)))
        reached: Any = theirs.beams[0].metrics.eirp_db
        most: Any = ours.beams[0].metrics.eirp_db
        if reached < most - 0.01:
            found = f"the EIRP is {reached:.2f} dB, and flips can give {most:.2f}"
            return False, f"On design {number}, {found}."
    return True, f"On {len(TO_FLIP)} designs the pattern is kept, and no flips give more EIRP."


def mark_flips(best_flips: Callable[[np.ndarray], Any]) -> App:
    return marked(best_flips, _grade_flips)
