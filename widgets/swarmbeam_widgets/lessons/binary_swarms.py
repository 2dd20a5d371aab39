"""Lesson 06: swarms of bit strings, thinning an array."""

from typing import Any, cast

import ipywidgets as ui
import numpy as np

from swarmbeam import Result, Study, analyze, load_study
from swarmbeam.arrays.masks import CutMask
from swarmbeam.problems.masks.layouts.problem import LayoutProblem
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.pencil import ThinningTable
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    choice_exercise,
    design_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.plots.layouts import design_plot
from swarmbeam_widgets.plots.linear import facts_line, result_plot, weights_plot
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.page import App, slider

BY_HAND = Study(thinning={"elements": 32, "sidelobe_db": -16.5})


def _bit_map(title: str, values: np.ndarray, low: float, high: float, key: str) -> marks.Plot:
    image = marks.image(values.T, low, high, key, shades=("#F2F2F2", palette.PATTERN), smooth=False)
    x = marks.axis("Bit, from the end of the array inwards", 0.5, values.shape[1] + 0.5, step=1)
    return marks.plot(title, x, marks.axis("Particle", 0.5, len(values) + 0.5, step=1), [image])


def bits_live() -> Playground:
    def study(method: str, seed: int, **search: Any) -> Study:
        search |= {"method": method, "seed": seed, "iterations": 200}
        if method == "binary":  # it would warn that this has no effect
            del search["max_flips"]
        return load_study("thinning-40").replace(search=search)

    def draw(run: Run) -> dict[str, marks.Plot]:
        swarm, sigmoid = run.swarm, run.study.search.method == "binary"
        scale = (-6, 6, "−6…6") if sigmoid else (0, 1, "stay, flip")
        return {
            "bits": _bit_map("Positions", swarm.position, 0, 1, "off, on"),
            "velocity": _bit_map("Velocities", swarm.velocity, *scale),
            "pattern": design_plot(cast(LayoutProblem, run.problem), run.position),
            "cost": progress_plot(run),
        }

    controls = {
        "method": MethodMenu(
            "Method", "Two families of swarm", ["binary", "boolean", "boolean-avm"]
        ),
        "seed": slider("Seed", "Another seed is another start", 1, 0, 20),
    }
    advanced = {
        "particles": slider("Particles", "How many strings fly at once", 10, 2, 40),
        "max_flips": slider("Most flips", "The Boolean swarms' speed limit", 4, 1, 10),
    }
    return Playground(study, draw, {"bits velocity": 190, "pattern cost": 210}, controls, advanced)


def predict_agreement() -> Exercise:
    return choice_exercise(
        "Predict: every particle of a Boolean swarm has reached the best string, and its velocity "
        "has died away. What happens next?",
        {
            "It tries the neighbouring strings": "Which term of the equation would set a bit?",
            "Nothing, ever again": "Every difference is zero, so every velocity stays zero.",
            "It scatters and starts again": "Nothing in the equation brings in anything new.",
        },
        "Nothing, ever again",
        hint="Put x = p = g into the equation.",
    )


def experiment() -> Experiment:
    return Experiment({"Thinning": "thinning"})


def thinned(**ticks: bool) -> Result:
    half = "1" + "".join("01"[ticks[f"pair{n}"]] for n in range(2, 9)) + "1" * 8
    return analyze(BY_HAND.replace(design={"bits": half + half[::-1]}))


def _thin_by_hand() -> Exercise:
    def draw(**ticks: bool) -> Frame:
        result = thinned(**ticks)
        goal = marks.line(
            [-90, 90],
            BY_HAND.table_as(ThinningTable).sidelobe_db or 0,
            palette.MASK,
            "goal",
            dashed=True,
        )
        plots = {
            "pattern": result_plot(result, CutMask(), [goal]),
            "weights": weights_plot(result.weights),
        }
        return Frame(plots, facts_line(result))

    small = {"indent": False, "layout": {"width": "80px"}, "tooltip": "Counted from the ends"}
    ticks = {f"pair{n}": ui.Checkbox(True, description=f"Pair {n}", **small) for n in range(2, 9)}
    return design_exercise(
        "3. Switch pairs of these 32 elements off until the side lobes are at −16.5 dB or lower.",
        Explorer(draw, {"pattern pattern weights": 240}, ticks),
        lambda **values: grade_by_verdict(thinned(**values)),
        solution={"pair3": False, "pair5": False},
        hint="Imitate a taper: thin the ends, and leave the middle full.",
        worked="Switch off pairs 3 and 5. Gaps near the ends lower the average weight there, as "
        "a taper would.",
    )


def exercises() -> App:
    chance = 100 / (1 + np.exp(6))
    return App(
        number_exercise(
            "1. In the sigmoid swarm a velocity has reached its limit of −6. What is the chance "
            "that its bit is 1 in the next iteration?",
            chance,
            0.02,
            "%",
            hint="Put v = −6 into the sigmoid.",
            worked=f"1/(1 + e⁶) = {chance:.2f}%. Small, but never zero.",
        ),
        choice_exercise(
            "2. A Boolean particle is at 1100, at rest. Its own best is 1010 and the swarm's is "
            "0100. All random bits come out as 1. Where does it go?",
            {
                "1110": "That is its velocity. The position is 1100 xor that.",
                "0010": "v = 0110 or 1000 = 1110, and 1100 xor 1110 = 0010: neither of the bests.",
                "0100": "Its own best pulls too.",
            },
            "0010",
            hint="Xor the position with each best, or the two results together, then flip.",
        ),
        _thin_by_hand(),
    )
