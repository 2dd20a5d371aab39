"""Lesson 04: Arce, Covarrubias and Panduro's three experiments and two costs."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam import Result, Study, analyze, load_study
from swarmbeam.results.comparison import wilson_interval
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    grade_on_seeds,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.dashboards.race import Race
from swarmbeam_widgets.lessons.own_search import cost_plot, still
from swarmbeam_widgets.plots.linear import result_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.page import App, menu, slider, table

PUBLISHED_SECONDS = {
    "arce-tradeoff": ("1: 10 elements, no mask", 10.3, 8.0),
    "arce-broadside-db": ("2: 15 elements, broadside", 176.6, 83.1),
    "arce-null-db": ("3: 30 elements, a notch", 943.3, 466.9),
}
"""Their table I: the GA's time, then PSO's."""
LIMIT_DB, BEAM_DEG = -25, 28
"""The opening scene's side lobes must be this low, from this far either side of broadside."""
PULL = 1.494
"""Clerc's factor on the way to the leader."""
GA_COLOR, SECOND_COLOR = palette.OTHERS[:2]
DOTS = {
    "swarm": (palette.PATTERN, 4),
    "mutation": (GA_COLOR, 5),
    "crossover": (palette.OTHERS[4], 12),
}
"""The colour and the size in pixels of each kind of next try."""


def tapered(half: ArrayLike, limit_db: float, beam_deg: float) -> Result:
    """A symmetric array under a side-lobe mask. `half` has its amplitudes from the middle out."""
    amplitudes = np.r_[np.flip(half), half]
    left, right = 90 - beam_deg, 90 + beam_deg
    upper = [[[0, limit_db], [left, limit_db]], [[right, limit_db], [180, limit_db]]]
    mask = {"angle": "axis", "upper": upper}
    return analyze(Study(array={"elements": len(amplitudes)}, mask=mask), amplitudes)


@cache
def landscape() -> np.ndarray:
    """The highest level under the mask, in dB, by the second and the outer amplitude."""
    u = np.linspace(np.sin(np.radians(BEAM_DEG)), 1, 60)
    second, outer = np.meshgrid(*[(np.arange(60) + 0.5) / 60] * 2, indexing="ij")
    half = np.stack([np.ones_like(second), second, outer], axis=-1)
    field = half @ np.cos(np.pi * np.outer([0.5, 1.5, 2.5], u))
    return 20 * np.log10(np.abs(field).max(axis=-1) / half.sum(axis=-1))


def next_tries(a: np.ndarray, b: np.ndarray) -> dict[str, np.ndarray]:
    """Where each method might look next, a row for each point, given the designs a and b."""
    rng = np.random.default_rng(0)
    mutants = np.tile(a, (30, 1))
    mutants[:15, 0], mutants[15:, 1] = rng.random((2, 15))
    return {
        "crossover": np.array([[a[0], b[1]], [b[0], a[1]]]),
        "mutation": mutants,
        # The particle is at rest on its own best, so only the leader pulls it.
        "swarm": a + PULL * rng.random((60, 2)) * (b - a),
    }


def two_designs() -> Explorer:
    def draw(a2: float, a3: float, b2: float, b3: float) -> Frame:
        tries = next_tries(np.array([a2, a3]), np.array([b2, b3]))
        shades = ("#FFFFFF", "#8C8C8C")
        # Each label stands on the side of its ring that is away from the other ring.
        aside, above = np.copysign([0.05, 0.08], [a2 - b2, a3 - b3])
        drawn = [
            marks.image(landscape(), LIMIT_DB, -8, "−25…−8 dB", shades=shades),
            *(
                marks.dots(tries[name][:, 0], tries[name][:, 1], color, name, size=size)
                for name, (color, size) in DOTS.items()
            ),
            marks.texts([a2 + aside, b2 - aside], [a3 + above, b3 - above], ["A", "B"], "#000000"),
        ]
        grips = [marks.grip("a", a2, a3), marks.grip("b", b2, b3, SECOND_COLOR)]
        across, up = [marks.axis(f"{pair} pair's amplitude", 0, 1) for pair in ("Second", "Outer")]
        result = tapered([1, a2, a3], LIMIT_DB, BEAM_DEG)
        plots = {
            "map": marks.plot("Every design", across, up, drawn, grips=grips),
            "array": _array_plot("Design A", result),
            "pattern": result_plot(result),
        }
        if result.met:
            return Frame(plots, "Design A meets the mask.", "good")
        return Frame(plots, f"Design A is {result.worst_violation_db:.1f} dB above the mask.")

    def amplitude(label: str, value: float) -> Any:
        return slider(label, "The middle pair's amplitude is 1", value, 0, 1, 0.01)

    controls = {"a2": amplitude("A, second pair", 0.3), "a3": amplitude("A, outer pair", 0.75)}
    advanced = {"b2": amplitude("B, second pair", 0.65), "b3": amplitude("B, outer pair", 0.4)}
    explorer = Explorer(draw, {"map array": 130, "map pattern": 210}, controls, advanced)
    draggable(explorer, a=lambda x, y: {"a2": x, "a3": y}, b=lambda x, y: {"b2": x, "b3": y})
    return linked("top", explorer)


def _array_plot(title: str, result: Result) -> marks.Plot:
    x, amplitudes = result.line().x, np.abs(result.weights) / np.abs(result.weights).max()
    drawn = [marks.stems(x, amplitudes, palette.BEST), marks.dots(x, 0, palette.MASK, size=11)]
    across = marks.axis("Position (λ)", x[0] - 0.5, x[-1] + 0.5)
    return marks.plot(title, across, marks.axis("Amplitude", -0.15, 1.1, step=1), drawn)


def show_costs(costs: Mapping[str, ArrayLike]) -> App:
    return still(Frame({"cost": cost_plot(costs, "Best cost")}), {"cost": 260})


def show_designs(designs: Mapping[str, ArrayLike], limit_db: float, beam_deg: float) -> App:
    """Each method's pattern, from half of its amplitudes."""
    plots = {
        f"design{n}": result_plot(tapered(half, limit_db, beam_deg)) | {"title": name}
        for n, (name, half) in enumerate(designs.items())
    }
    return still(Frame(plots), {" ".join(plots): 240})


def show_successes(successes: Mapping[str, Sequence[bool]]) -> App:
    """Each method's success rate and its 95% interval, from whether each of its runs succeeded."""
    drawn = []
    for row, (name, met) in enumerate(reversed(list(successes.items()))):
        count, runs = int(np.sum(met)), len(met)
        interval = 100 * np.array(wilson_interval(count, runs))
        words = f"{name}: {count} of {runs}"
        drawn.append(marks.line(interval, row, width=8, opacity=0.35))
        drawn.append(marks.dots(100 * count / runs, row, size=11))
        drawn.append(marks.texts(interval.mean(), row + 0.4, [words]))
    axes = marks.axis("Success rate (%)", -3, 103), marks.axis("", -0.4, len(successes) - 0.2)
    plot = marks.plot("The rate, and its 95% interval", *axes, drawn)
    return still(Frame({"rates": plot}), {"rates": 180})


def race() -> Race:
    return Race("broadside-15", ("pso", "ga"), many=False)


def experiments() -> Experiment:
    return Experiment(
        {
            "1: no mask": "arce-tradeoff",
            "2: broadside, dB² cost": "arce-broadside-db",
            "2: broadside, linear cost": "arce-broadside-linear",
            "3: a notch, dB² cost": "arce-null-db",
            "3: a notch, linear cost": "arce-null-linear",
        }
    )


def beside_the_paper() -> App:
    def ratio(ga: float | None, pso: float | None) -> str:
        return f"{ga / pso:.1f}×" if ga and pso else "neither met the mask"

    rows = []
    for name, (title, ga_seconds, pso_seconds) in PUBLISHED_SECONDS.items():
        pso, ga = (recorded.comparison(name).methods[method] for method in ("pso", "ga"))
        ours = (
            ratio(ga.mean_seconds, pso.mean_seconds),
            ratio(ga.mean_evaluations, pso.mean_evaluations),
        )
        rows.append([title, ratio(ga_seconds, pso_seconds), *ours])
    return table(["GA ÷ PSO, dB² cost", "Time, paper", "Time, here", "Evaluations, here"], rows)


def predict_cost() -> Exercise:
    return choice_exercise(
        "Predict: the third mask has a −50 dB notch. With which cost will PSO meet it more often?",
        {
            "dB squared, which sees the notch best": "The paper chose that one. Look at "
            "experiment 3.",
            "Linear, which sees the main beam best": "It shapes the beam first, and its landscape "
            "is far smoother. Choose experiment 3 below.",
            "It makes no difference": "Both are zero for the same designs, but the way there "
            "differs.",
        },
        "Linear, which sees the main beam best",
        hint="What does a level in dB do as a null moves across a sample?",
    )


def _grade_choice(method: str, cost: str) -> Grade:
    search = {"method": method, "cost": cost, "evaluations": 30_000}
    return grade_on_seeds(load_study("steered-null-30").replace(search=search), 4, 5)


def exercises() -> App:
    low, high = wilson_interval(9, 12)
    return App(
        number_exercise(
            "1. The GA has two individuals for each variable. How many evaluations do 500 "
            "generations take, for 30 elements with free amplitudes and phases?",
            60_000,
            200,
            "",
            hint="Each element brings two variables.",
            worked="60 variables, 120 individuals, and 120 × 500 = 60000 evaluations.",
        ),
        choice_exercise(
            "2. On twelve seeds each, method A succeeds 11 times and method B 9 times. What "
            "follows?",
            {
                "A is better": "Two runs more out of twelve happen easily by chance.",
                "They are equally good": "Failing to find a difference does not show that there "
                "is none.",
                "Too few runs to tell": f"9 of 12 fits any true rate from {low:.0%} to {high:.0%}.",
            },
            "Too few runs to tell",
            hint="Look at how wide the intervals in the table are, with 24 runs.",
        ),
        Exercise(
            "3. Meet the notched mask within 30,000 evaluations, on at least 4 of 5 seeds.",
            {
                "method": MethodMenu("Method", "The optimiser", ["ga", "pso"]),
                "cost": menu("Cost", "How excursions add up", ["db-squared", "db", "linear"]),
            },
            _grade_choice,
            solution={"method": "pso", "cost": "linear"},
            hint="Look at experiment 3 with each cost. Only one of its four rows does well.",
            worked="PSO with the linear cost. Neither choice is enough without the other.",
        ),
    )


def _grade_crossover(crossover: Callable[..., Any]) -> Grade:
    rng = np.random.default_rng(0)
    for genes in (6, 3, 20):
        first, second = parents = rng.random((2, genes))
        swap, handed = rng.permutation(genes) < genes // 2, parents.copy()
        children = np.asarray(crossover(handed[0], handed[1], swap.copy()))
        if children.shape != parents.shape:
            return False, "It should return two children, each as long as a parent."
        if not ((children == first) | (children == second)).all():
            return False, "A child has a value that neither parent has. Only mutation makes those."
        if (children[0] == children[1]).any():
            return False, "Both children have the same parent's value, so the other's is lost."
        if ((children[0] == second) != swap).any():
            return False, "The values should change places where swap is true, and only there."
        if (handed != parents).any():
            return False, "It changes the parents, which may be picked again. Work on copies."
    return True, "Every value survives, and none is new."


def mark_crossover(crossover: Callable[..., Any]) -> App:
    return marked(crossover, _grade_crossover)
