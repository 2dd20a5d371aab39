"""Lesson 06: swarms of bit strings, thinning an array."""

from collections.abc import Callable, Sequence
from typing import Any, cast

import ipywidgets as ui
import numpy as np
from numpy.typing import ArrayLike

from swarmbeam import Result, Study, analyze, load_study
from swarmbeam.arrays.masks import CutMask
from swarmbeam.problems.masks.layouts.problem import LayoutProblem
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.pencil import ThinningTable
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
from swarmbeam_widgets.apps.kept_design import given_result
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.own_search import replay, still
from swarmbeam_widgets.plots.layouts import design_plot
from swarmbeam_widgets.plots.linear import facts_line, result_plot, weights_plot
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.page import App, slider

BY_HAND = Study(thinning={"elements": 32, "sidelobe_db": -16.5})
FORTY = load_study("thinning-40")
BITS, OUTER_BITS = 19, 7
OUTER_COLOR, INNER_COLOR = palette.BEST, palette.OTHERS[0]
ROWS = {"array": 125, "pattern": 220}


def _bit_map(title: str, values: np.ndarray, low: float, high: float, key: str) -> marks.Plot:
    image = marks.image(values.T, low, high, key, shades=("#F2F2F2", palette.PATTERN), smooth=False)
    x = marks.axis("Bit, from the end of the array inwards", 0.5, values.shape[1] + 0.5, step=1)
    return marks.plot(title, x, marks.axis("Particle", 0.5, len(values) + 0.5, step=1), [image])


def sigmoid(velocity: ArrayLike) -> np.ndarray:
    return 1 / (1 + np.exp(-np.asarray(velocity)))


def _mirrored(half: ArrayLike) -> np.ndarray:
    """A value for each of the 40 places, from one for each bit. The ends are always 1."""
    return np.r_[1, half, np.flip(half), 1]


def from_bits(bits: ArrayLike) -> Result:
    text = "".join("1" if on else "0" for on in _mirrored(bits))
    return given_result(FORTY.replace(design={"bits": text}))


def _array_frame(result: Result, behind: Sequence[marks.Mark] = ()) -> Frame:
    on = result.weights != 0
    place = 1 + np.arange(len(on))
    drawn = [
        *behind,
        marks.dots(place[~on], 0, palette.MASK, size=4),
        marks.dots(place[on], 0, size=9),
    ]
    chance = marks.axis("Chance", -0.2, 1.1, step=1) if behind else marks.axis("", -1, 1)
    axes = marks.axis("Place", 0, len(on) + 1), chance
    goal_db = FORTY.table_as(ThinningTable).sidelobe_db or 0
    goal = marks.line([-90, 90], goal_db, palette.MASK, "goal", dashed=True)
    plots = {
        "array": marks.plot(f"{on.sum()} of {len(on)} places on", *axes, drawn),
        "pattern": result_plot(result, CutMask(), [goal]),
    }
    return Frame(plots, facts_line(result), "good" if result.met else "")


def chances() -> Explorer:
    def draw(outer: float, inner: float, seed: int) -> Frame:
        chance = sigmoid(np.where(np.arange(BITS) < OUTER_BITS, outer, inner))
        bits = np.random.default_rng(seed).random(BITS) < chance
        place = np.arange(2, BITS + 2)
        bars = [
            marks.line(np.r_[place[part], 41 - place[part]][:, None], [0, height], color, width=4)
            for part, height, color in (
                (slice(OUTER_BITS), chance[0], OUTER_COLOR),
                (slice(OUTER_BITS, None), chance[-1], INNER_COLOR),
            )
        ]
        frame, v = _array_frame(from_bits(bits), bars), np.linspace(-6, 6, 121)
        frame.plots["sigmoid"] = marks.plot(
            "From velocity to chance",
            marks.axis("Velocity", -6.5, 6.5, step=2),
            marks.axis("Chance that the bit is 1", -0.05, 1.05),
            [marks.line(v, sigmoid(v), palette.MASK)],
            grips=[  # where they meet, the text asks for the outer one, so it lies on top
                marks.grip("inner", inner, chance[-1], INNER_COLOR),
                marks.grip("outer", outer, chance[0], OUTER_COLOR),
            ],
        )
        return frame

    controls = {
        "outer": slider("Outer bits", f"The velocity of the outer {OUTER_BITS}", 0, -6, 6, 0.1),
        "inner": slider("Inner bits", "The velocity of all the others", 1, -6, 6, 0.1),
        "seed": slider("Draw", "Draw the bits again, with the same chances", 0, 0, 20),
    }
    rows = {"sigmoid array array": 135, "sigmoid pattern pattern": 210}
    explorer = Explorer(draw, rows, controls)
    draggable(explorer, outer=lambda x, y: {"outer": x}, inner=lambda x, y: {"inner": x})
    return linked("top", explorer)


def show(bits: ArrayLike) -> App:
    """The array and the pattern of 19 bits, counted from the end inwards."""
    return still(_array_frame(from_bits(bits)), ROWS)


def show_flight(history: Sequence[tuple[np.ndarray, np.ndarray]]) -> Explorer:
    """For each iteration, `history` has every particle's string, and the best string so far."""

    def draw(now: int) -> Frame:
        strings, best = history[now]
        frame = _array_frame(from_bits(best))
        frame.plots["bits"] = _bit_map("Positions", np.asarray(strings), 0, 1, "off, on")
        return frame._replace(status=f"The best so far · {frame.status}")

    return replay(draw, len(history), {"bits array": 110, "bits pattern": 200})


def bits_live() -> Playground:
    def study(method: str, seed: int, **search: Any) -> Study:
        search |= {"method": method, "seed": seed, "iterations": 200}
        if method == "binary":  # it would warn that this has no effect
            del search["max_flips"]
        return FORTY.replace(search=search)

    def draw(run: Run) -> dict[str, marks.Plot]:
        swarm, real = run.swarm, run.study.search.method == "binary"
        scale = (-6, 6, "−6…6") if real else (0, 1, "stay, flip")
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
        "seed": slider("Seed", "Another seed is another start", 0, 0, 20),
    }
    advanced = {
        "particles": slider("Particles", "How many strings fly at once", 10, 2, 40),
        "max_flips": slider("Most flips", "The Boolean swarms' speed limit", 4, 1, 10),
    }
    rows = {"bits velocity": 190, "pattern cost": 210}
    return linked("swarm", Playground(study, draw, rows, controls, advanced))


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


def _grade_draw_bits(draw_bits: Callable[..., Any]) -> Grade:
    rng = np.random.default_rng(0)
    for v in (2.0, 0.0, -1.0, -4.0):
        velocity = np.full((200, 50), v)
        bits = np.asarray(draw_bits(velocity.copy(), rng))
        if bits.shape != velocity.shape or not np.isin(bits, [0, 1]).all():
            return False, "It should return a 0 or a 1 for each velocity, and not its chance."
        if not bits.std(axis=0).any() or not bits.std(axis=1).any():
            return False, "Equal velocities give equal bits. Each needs a random number of its own."
        share, wanted = bits.mean(), sigmoid(v)
        if abs(share - wanted) > 5 * np.sqrt(wanted * (1 - wanted) / bits.size):
            return (
                False,
                f"At a velocity of {v:g}, {share:.0%} of the bits are 1, not {wanted:.0%}.",
            )
    return True, "Each bit is drawn by itself, with the sigmoid's chance."


def mark_draw_bits(draw_bits: Callable[..., Any]) -> App:
    return marked(draw_bits, _grade_draw_bits)
