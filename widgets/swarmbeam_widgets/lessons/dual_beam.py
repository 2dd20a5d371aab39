"""Lesson 07: two beams from one taper, and a swarm that breeds."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam import Result, Study, analyze, load_study, solve
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.own_search import cost_plot, still
from swarmbeam_widgets.plots.linear import (
    facts_line,
    pattern_plot,
    result_plot,
    weights_plot,
)
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.page import App, menu, slider, tick_box

DUAL = load_study("dual-beam-20")
HALF = DUAL.replace(
    beam=[
        {"name": "pencil", "phases": "zero", "mask": {"upper": [[12, -40], [90, -40]]}},
        {
            "name": "sector",
            "mask": {"upper": [[25, -30], [90, -30]], "lower": [[0, -1.5], [12, -1.5]]},
        },
    ]
)
BROAD = {"upper": [[[-90, -25], [-30, -25]], [[30, -25], [90, -25]]], "lower": [[-8, -3], [8, -3]]}
TAPERS_DB, GRIPPED = range(20, 51), 4
"""The opening scene's tapers, by their side lobes, and the element whose amplitude is dragged."""


def _seed(value: int = 2) -> Any:
    return slider("Seed", "Another seed is another start", value, 0, 20)


@cache
def dolph(down_db: int) -> np.ndarray:
    """Twenty amplitudes, the largest 1, whose side lobes are this far down."""
    taper = {"taper": "chebyshev", "sidelobe_db": -down_db}
    amplitudes = np.abs(analyze(Study(array={"elements": 20}, design=taper)).weights)
    return amplitudes / amplitudes.max()


def fed(amplitudes: ArrayLike, phases: ArrayLike) -> Result:
    """Both beams. The sector's `phases` are in radians."""
    pencil = np.asarray(amplitudes, complex)
    return analyze(DUAL, [pencil, pencil * np.exp(1j * np.asarray(phases))])


def _misses(result: Result) -> str:
    words = []
    for beam in result.beams:
        worst_db = max((miss.excess_db for miss in beam.misses), default=0)
        # A null inside the sector can be any depth, and its depth says nothing.
        amount = f"{worst_db:.1f}" if worst_db < 30 else "more than 30"
        verdict = f"misses its mask by {amount} dB" if beam.misses else "meets its mask"
        words.append(f"The {beam.name} beam {verdict}.")
    return " ".join(words)


def feed_network() -> Explorer:
    def draw(down_db: int, edge: int) -> Frame:
        amplitudes, phases_deg = dolph(down_db), edge * np.linspace(-1, 1, 20) ** 2
        result, number = fed(amplitudes, np.radians(phases_deg)), np.arange(1, 21)
        elements = marks.axis("Element", 0, 21, step=1)
        divider = marks.plot(
            "Power divider, for both beams",
            elements,
            marks.axis("Amplitude", 0, 1.1),
            [marks.stems(number, amplitudes)],
            grips=[marks.grip("taper", GRIPPED + 1, amplitudes[GRIPPED], palette.PATTERN)],
        )
        settings = [
            marks.dots(number, 0, palette.MASK, "pencil"),
            marks.dots(number, phases_deg, palette.BEST, "sector"),
        ]
        shifters = marks.plot(
            "Phase shifters",
            elements,
            marks.axis("Phase (°)", -40, 540, step=180),
            settings,
            grips=[marks.grip("edge", 20, edge)],
        )
        return Frame(
            {"divider": divider, "shifters": shifters} | _both_beams(result), _misses(result)
        )

    def taper_through(x: float, y: float) -> dict[str, float]:
        nearest = min(TAPERS_DB, key=lambda down_db: abs(dolph(down_db)[GRIPPED] - y))
        return {"down_db": nearest}

    controls = {
        "down_db": slider(
            "Taper (dB)", "Dolph's, with side lobes this far down", 30, TAPERS_DB[0], TAPERS_DB[-1]
        ),
        "edge": slider("Edge phase (°)", "It grows as the square of the position", 150, 0, 500, 10),
    }
    explorer = Explorer(draw, {"divider shifters": 220, "pencil sector": 210}, controls)
    return linked("top", draggable(explorer, taper=taper_through, edge=lambda x, y: {"edge": y}))


def show(design: ArrayLike, costs: Sequence[float] = ()) -> App:
    """`design` is 20 amplitudes, then 20 phases in turns. `costs` is the search that found it."""
    amplitudes, turns = np.split(np.asarray(design), 2)
    result = fed(np.abs(amplitudes), 2 * np.pi * turns)
    plots = _both_beams(result)
    if len(costs):
        plots["cost"] = cost_plot({"": costs}, "Best cost")
    return still(Frame(plots, _misses(result)), {" ".join(plots): 240})


def two_beams() -> Playground:
    def draw(run: Run) -> dict[str, marks.Plot]:
        problem: Any = run.problem
        weights = problem.weights(run.position) if run.iteration else problem.given()
        plots = {
            name: pattern_plot(problem.array, mask, beam, title=f"{name.title()} beam")
            for name, mask, beam in zip(("pencil", "sector"), problem.masks, weights, strict=True)
        }
        return plots | {"weights": weights_plot(weights[1]), "cost": progress_plot(run)}

    controls = {
        "method": MethodMenu("Method", "The optimiser", ["auto", "breeding", "pso"]),
        "seed": _seed(),
    }
    advanced = {
        "subpopulations": slider("Subpopulations", "Groups with leaders of their own", 3, 1, 10),
        "crossover": slider("Breeding", "A particle's chance of breeding", 0.6, 0, 1, 0.1),
    }

    def study(**search: Any) -> Study:
        if search["method"] != "breeding":  # the others would warn that these have no effect
            del search["subpopulations"], search["crossover"]
        return DUAL.replace(search=search | {"goal": "met", "evaluations": 20_000})

    rows = {"pencil sector": 220, "weights cost": 220}
    return linked("search", Playground(study, draw, rows, controls, advanced))


def predict_half() -> Exercise:
    return choice_exercise(
        "Predict: the cost looks only at 0°…90°. What will the patterns do at negative angles?",
        {
            "Both mirror the positive side": "That needs weights whose phases are symmetric.",
            "The pencil beam mirrors it; the sector beam does not": "Real weights always give a "
            "symmetric pattern. Free phases need not, and the search uses that freedom.",
            "Neither mirrors it": "The pencil beam's weights are real, so its pattern is "
            "symmetric.",
        },
        "The pencil beam mirrors it; the sector beam does not",
        hint="Replace u by −u in the sum. When does that only conjugate it?",
    )


@cache
def design(source: str, seed: int) -> Result:
    if source == "printed":
        return analyze("dual-beam-20-printed")
    if source == "half":
        one_sided = solve(HALF, goal="met", seed=seed)
        return analyze(DUAL, [beam.weights for beam in one_sided.beams])
    return solve(DUAL, method=source, goal="met", seed=seed, evaluations=20_000)


def _both_beams(result: Result, other: Result | None = None) -> dict[str, marks.Plot]:
    """With `other`, which is the design of `auto`, `result` is that of `breeding`."""
    angles, plots = np.linspace(-90, 90, 721), {}
    for index, beam in enumerate(result.beams):
        plot = plots[beam.name] = result_plot(result, beam=index)
        if other:
            level = other.pattern(angles, beam=index)
            *under, pattern = plot["marks"]
            rival = marks.line(angles, level, palette.OTHERS[0], "auto")
            plot["marks"] = [*under, rival, pattern | {"name": "breeding"}]
    return plots


def _positive_side(plot: marks.Plot) -> marks.Plot:
    """It has no legend, whose key to violations would tell of those on the hidden side."""
    seen = marks.axis(marks.ANGLE_LABELS["broadside"], 0, 90, step=15)
    return plot | {"x": seen, "marks": [mark | {"name": ""} for mark in plot["marks"]]}


def half_a_cost(both_sides: bool = True) -> Explorer:
    """Without `both_sides`, the figure starts with only what the cost could see."""

    def draw(source: str, seed: int, both_sides: bool) -> Frame:
        result = design(source, seed)
        if not both_sides:
            plots = {name: _positive_side(plot) for name, plot in _both_beams(result).items()}
            return Frame(plots, "This is the side from 0° to 90°.")
        worst = result.pattern(np.linspace(-90, -25, 651), beam=1).max()
        status = f"Beyond −25°, where −30 dB is wanted, the sector beam reaches {worst:.1f} dB."
        return Frame(_both_beams(result), status, "good" if result.met else "bad")

    sources = {
        "the paper's table 1": "printed",
        "a search of one side": "half",
        "a search of both": "auto",
    }
    controls = {
        "source": menu("Weights from", "Where the design comes from", sources),
        "seed": _seed(7),
        "both_sides": tick_box("Both sides", "Show the negative angles too", both_sides),
    }
    return linked("half", Explorer(draw, {"pencil sector": 260}, controls, slow=True))


def breeding_beside_auto() -> Explorer:
    def draw(seed: int) -> Frame:
        bred, polished = design("breeding", seed), design("auto", seed)
        return Frame(
            _both_beams(bred, polished), f"Blue: {bred.headline()}. Green: {polished.headline()}."
        )

    return Explorer(draw, {"pencil sector": 260}, {"seed": _seed()}, slow=True)


def experiment() -> Experiment:
    return Experiment({"The dual beam": "dual-beam"})


def defocused(edge: float) -> Result:
    phases = edge * np.linspace(-1, 1, 20) ** 2
    taper = {"taper": "chebyshev", "sidelobe_db": -40, "phases_deg": phases}
    return analyze(Study(array={"elements": 20}, mask=BROAD, design=taper))


def _defocus() -> Exercise:
    def draw(edge: float) -> Frame:
        result = defocused(edge)
        return Frame(
            {"pattern": result_plot(result), "weights": weights_plot(result.weights)},
            facts_line(result),
        )

    edge = slider("Edge phase (°)", "The phase grows as the square of the position", 0, 0, 500, 10)
    return design_exercise(
        "3. The amplitudes are fixed at Dolph's, for −40 dB. Widen the beam to fill this mask, "
        "with phases alone.",
        Explorer(draw, {"pattern pattern weights": 240}, {"edge": edge}),
        lambda edge: grade_by_verdict(defocused(edge)),
        solution={"edge": 300},
        hint="A curved phase front throws the beam out of focus. It takes most of a turn.",
        worked="About 300°. Each part of the array then aims a little differently, and their beams "
        "lie side by side.",
    )


def exercises() -> App:
    return App(
        number_exercise(
            "1. Twenty elements make a pencil beam with zero phases, and two shaped beams with "
            "free ones. How many variables are there?",
            60,
            0.1,
            "",
            hint="The amplitudes are shared.",
            worked="20 amplitudes and 2 × 20 phases: 60.",
        ),
        number_exercise(
            "2. Two parents have the velocities (3, 0) and (0, 4). What is the first component of "
            "the first child's velocity?",
            1.8,
            0.01,
            "",
            hint="It points along the parents' sum, at the first parent's speed.",
            worked="The sum is (3, 4), of length 5. Scaled to a length of 3, it is (1.8, 2.4).",
        ),
        _defocus(),
    )


def _grade_velocities(child_velocities: Callable[..., Any]) -> Grade:
    rng = np.random.default_rng(0)
    for variables in (2, 5, 40):
        parents = rng.normal(size=(2, variables))
        children = np.asarray(child_velocities(*parents.copy()), float)
        if children.shape != parents.shape:
            return False, "It should return two velocities, each as long as a parent's."
        total, speeds = parents.sum(axis=0), np.linalg.norm(children, axis=1)
        if not np.allclose(children, np.outer(speeds, total / np.linalg.norm(total))):
            return False, "Both children should fly in the direction of the parents' sum."
        wanted = np.linalg.norm(parents, axis=1)
        if not np.allclose(speeds, wanted):
            return False, (
                f"The direction is right. But parents with speeds of {wanted[0]:.2f} and "
                f"{wanted[1]:.2f} have children with {speeds[0]:.2f} and {speeds[1]:.2f}."
            )
    return True, "Breeding turns the particles, and neither speeds nor slows them."


def mark_child_velocities(child_velocities: Callable[..., Any]) -> App:
    return marked(child_velocities, _grade_velocities)
