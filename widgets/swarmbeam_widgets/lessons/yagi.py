"""Lesson 19: a wire that is not fed, a Yagi of three by hand, and one of seven by a swarm."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from swarmbeam import Result, Study, load_study
from swarmbeam.problems.wires.yagi import YagiProblem
from swarmbeam.problems.wires.yagi_report import sweep
from swarmbeam.runs.run import Run
from swarmbeam.solvers import mom
from swarmbeam.study.tables.yagi import YagiDesign, YagiTable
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
from swarmbeam_widgets.apps.kept_design import given_result
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.plots import yagi as yagi_plots
from swarmbeam_widgets.plots.dipoles import signed
from swarmbeam_widgets.ui import marks
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import App, menu, slider

RADIUS, DRIVEN, FEED_OHMS = 0.002, 0.47, 50
BRIEF = {"count": 3, "radius": RADIUS, "max_boom": 0.6, "front_to_back_db": 15, "max_swr": 1.5}
BRIEF_DBI = 8.0
GOALS = {"gain, with limits": True, "gain alone": False}
EVALUATIONS = 4000


def pair(length: float, spacing: float) -> mom.Wires:
    """A parasite, and `spacing` to its right the driven wire."""
    return YagiDesign(lengths=[length, DRIVEN], spacings=[spacing]).wires(RADIUS)


def impedances(length: float, spacing: float) -> np.ndarray:
    """The 2×2 matrix in ohms, of the driven wire and then a parasite of this length."""
    return pair(length, spacing).port_impedances()[::-1, ::-1]


def _pair_plot(length: float, spacing: float) -> Plot:
    """The driven wire holds still at 0, so that the parasite can be dragged."""
    plot = yagi_plots.antenna_plot(pair(length, spacing), None, origin=-spacing)
    grips = [marks.grip("tip", -spacing, length / 2), marks.grip("middle", -spacing, 0)]
    return plot | {"x": marks.axis(plot["x"]["label"], -0.47, 0.17), "grips": grips}


def one_parasite() -> Explorer:
    def draw(length: float, spacing: float) -> Frame:
        wires, z = pair(length, spacing), impedances(length, spacing)
        ratio, gain = -z[1, 0] / z[1, 1], yagi_plots.gain_round(wires)
        away, towards = gain[len(gain) // 2], gain[0]
        role = "reflects" if away > towards else "directs"
        role = role if abs(away - towards) > 1 else "favours neither side"
        title = f"{signed(towards, 1)} dBi to the left, {signed(away, 1)} to the right"
        plots = {
            "wires": _pair_plot(length, spacing),
            "pattern": yagi_plots.pattern_plot(wires) | {"title": title},
        }
        return Frame(
            plots,
            f"The parasite {role}. Its reactance is {signed(z[1, 1].imag, 0)} Ω. Its current is "
            f"{abs(ratio):.2f} of the driven wire's, at {np.angle(ratio, deg=True) % 360:.0f}°.",
        )

    controls = {
        "length": slider("Parasite (λ)", "The length of the unfed wire", 0.5, 0.38, 0.56, 0.005),
        "spacing": slider("Spacing (λ)", "Between the two wires", 0.15, 0.05, 0.4, 0.01),
    }
    explorer = draggable(
        Explorer(draw, {"wires pattern": 380}, controls),
        tip=lambda x, y: {"length": 2 * y},
        middle=lambda x, y: {"spacing": -x},
    )
    return linked("pair", explorer)


def three_wires(
    reflector: float, driven: float, director: float, behind: float, ahead: float
) -> Result:
    design = {"lengths": [reflector, driven, director], "spacings": [behind, ahead]}
    return given_result(Study(yagi=BRIEF | {"cutting_error": 0}, design=design))


def _three_frame(**sizes: float) -> Frame:
    result = three_wires(**sizes)
    wires, metrics = yagi_plots.wires_of(result), cast(dict[str, float], result.metrics)
    pattern, most_swr = yagi_plots.pattern_plot(wires), None
    if metrics["swr"] > yagi_plots.swr_top(result.study.table_as(YagiTable)):
        most_swr = 10 if metrics["swr"] < 10 else 100
    plots = {
        "wires": yagi_plots.antenna_plot(wires, None),
        "pattern": pattern | {"title": "Pattern"},  # too narrow for the figures
        "swr": yagi_plots.sweep_plots(result.curves or {}, result.study, most_swr=most_swr)["swr"],
    }
    ohms = complex(metrics["resistance_ohms"], metrics["reactance_ohms"])
    return Frame(plots, f"{pattern['title']}. {_feed_status(ohms)}")


def _feed_status(ohms: complex) -> str:
    swr, taken = mom.swr([ohms], FEED_OHMS)[0], 1 - abs(mom.reflection(ohms, FEED_OHMS)) ** 2
    feed = f"{ohms.real:.1f} {'−' if ohms.imag < 0 else '+'} j{abs(ohms.imag):.1f} Ω"
    return f"The feed is {feed}. The SWR is {swr:.2f}, so it takes {taken:.0%} of the power."


def _tuner() -> Explorer:
    controls = {
        "reflector": slider("Reflector (λ)", "Its length", 0.53, 0.46, 0.54, 0.002),
        "driven": slider("Driven (λ)", "Its length", 0.49, 0.43, 0.51, 0.002),
        "director": slider("Director (λ)", "Its length", 0.39, 0.38, 0.48, 0.002),
        "behind": slider("Behind (λ)", "From the reflector to the feed", 0.2, 0.1, 0.3, 0.01),
        "ahead": slider("Ahead (λ)", "From the feed to the director", 0.2, 0.1, 0.3, 0.01),
    }
    return Explorer(_three_frame, {"wires pattern swr": 280}, controls)


def by_hand() -> Explorer:
    return linked("three", _tuner())


def seven_wires(limited: bool, seed: int = 0) -> Study:
    limits = {} if limited else {"front_to_back_db": None, "max_swr": None}
    search = {"evaluations": EVALUATIONS, "seed": seed}
    return load_study("yagi-7").replace(yagi=limits, search=search)


def search() -> Playground:
    def draw(run: Run) -> dict[str, Plot]:
        problem = cast(YagiProblem, run.problem)
        design = problem.design(run.position) if run.iteration else problem.given()
        wires, curves = design.wires(problem.radius), sweep(design, problem.table, problem.fine)
        swr = curves["swr"][len(curves["swr"]) // 2]
        most_swr = None if problem.table.max_swr else 1000  # far off the scale of a match
        match = yagi_plots.sweep_plots(curves, run.study, most_swr=most_swr)["swr"]
        return {
            "wires": yagi_plots.antenna_plot(wires, problem.table.max_boom),
            "pattern": yagi_plots.pattern_plot(wires),
            "swr": match | {"title": f"SWR {swr:.2f}"},
        }

    controls = {
        "limited": menu("Goal", "The limits are 20 dB front to back, and an SWR of 1.5", GOALS),
        "seed": slider("Seed", "The same seed gives the same run", 0, 0, 5),
    }
    rows = {"wires wires": 220, "pattern swr": 280}
    return linked("seven", Playground(seven_wires, draw, rows, controls))


def predict_gain_alone() -> Exercise:
    return choice_exercise(
        "Predict: the swarm may ignore both limits, and seek gain alone. Fed from the same 50 Ω "
        "line, how strong is its antenna's signal, against that of the one with limits?",
        {
            "About 3 dB stronger": "The boom sets the gain, and the limits cost little of it.",
            "About the same": "Its gain is. But gain counts only the power that goes in.",
            "Over 10 dB weaker": "It has a little more gain, and reflects nearly all the power.",
        },
        "Over 10 dB weaker",
        hint="What would a search do with a figure that nobody asks it about?",
    )


def _grade_three(**sizes: float) -> Grade:
    result = three_wires(**sizes)
    gain = cast(dict[str, float], result.metrics)["gain_dbi"]
    if result.met and round(gain, 2) < BRIEF_DBI:
        return False, f"Both limits hold, but the gain is only {gain:.2f} dBi."
    return grade_by_verdict(result)


def exercises() -> App:
    return App(
        number_exercise(
            "1. A parasite has Z₂₂ = 60 − j60 Ω, and Z₂₁ = 50 Ω. By what angle, from 0° to 360°, "
            "does its current lead the driven wire's?",
            225,
            2,
            "°",
            hint="Take the angle of −Z₂₁/Z₂₂. The minus sign is 180°.",
            worked="180° + 0° − (−45°) = 225°. That is a lag of 135°, so it is a director.",
        ),
        number_exercise(
            "2. A Yagi has a gain of 14 dBi, and its feed is 5 Ω with no reactance. What is its "
            "realised gain on a line of 50 Ω?",
            14 + 10 * np.log10(1 - (45 / 55) ** 2),
            0.15,
            "dBi",
            hint="Find Γ, and then the share of the power that goes in.",
            worked="Γ = −45/55, so 1 − |Γ|² = 0.33, or −4.8 dB. That leaves 9.2 dBi.",
        ),
        design_exercise(
            f"3. Tune three wires for {BRIEF_DBI:g} dBi, with {BRIEF['front_to_back_db']} dB front "
            f"to back and an SWR of at most {BRIEF['max_swr']}.",
            _tuner(),
            _grade_three,
            solution={
                "reflector": 0.49,
                "driven": 0.464,
                "director": 0.43,
                "behind": 0.25,
                "ahead": 0.18,
            },
            hint="Set the pattern with the parasites, and then cancel the reactance with the "
            "driven wire. More room behind it raises the resistance.",
            worked="Lengths of 0.49, 0.464 and 0.43, with 0.25 behind and 0.18 ahead, will do.",
        ),
    )


def _grade_feed(feed_impedance: Callable[[np.ndarray], Any]) -> Grade:
    for length, spacing in ((0.5, 0.15), (0.43, 0.1), (0.48, 0.3)):
        wires, z = pair(length, spacing), impedances(length, spacing)
        given = np.asarray(feed_impedance(z.copy()))
        if given.shape or given.dtype.kind not in "fci":
            return False, "It should return one complex number."
        ohms = 1 / wires.currents(yagi_plots.feed_volts(wires))[1, wires.modes // 2]
        if abs(given - ohms) < 0.1:
            continue
        found = f"With a parasite {length} long, it gives {given:.0f} Ω, and not {ohms:.0f}."
        if abs(given - z[0, 0]) < 0.1:
            found += " That is the driven wire by itself."
        elif abs(given + ohms - 2 * z[0, 0]) < 0.1:
            found += " The parasite's part has the wrong sign."
        return False, found
    return True, "That is what the feed line sees."


def mark_feed(feed_impedance: Callable[[np.ndarray], Any]) -> App:
    return marked(feed_impedance, _grade_feed)
