"""Lesson 11: the method of moments, from one wire to Zaharis's arrays."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Comparison, Result, Study, analyze, load_study
from swarmbeam.problems.wires.layout import Layout, driven_by
from swarmbeam.solvers.mom import Dipoles, Drive, decibels, mode_shapes, swr
from swarmbeam.study.tables.dipoles import DipoleDesign, DipolesTable
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment, band_plot, rows_of
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.wire_scene import wire_plot
from swarmbeam_widgets.plots.dipoles import (
    currents_plot,
    pattern_plot,
    signed,
    swr_plot,
)
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import App, menu, slider, table

PRINTED = {
    "dipoles-10-at-90": (11.57, -20.16, 1.95),
    "dipoles-20-at-90": (14.73, -21.04, 1.94),
    "dipoles-10-at-100": (10.53, -20.00, 2.00),
    "dipoles-20-at-100": (14.40, -20.00, 1.76),
    "dipoles-10-at-110": (10.60, -20.00, 2.00),
    "dipoles-20-at-110": (13.90, -20.06, 1.60),
}
"""The gain, the side lobes and the worst SWR in the paper's tables 1 to 6, by its own software."""
MODES = range(1, 16, 2)
LENGTH = 0.48
ARRAY_ROWS = {"currents currents currents": 130, "pattern pattern swr": 250}


def ohms(z: complex) -> str:
    return f"{z.real:.1f} {'−' if z.imag < 0 else '+'} j{abs(z.imag):.1f} Ω"


def one_wire() -> Explorer:
    """The current on a dipole, as basis functions are added."""

    def draw(modes: int, length: float, radius: float) -> Frame:
        every = [Dipoles(length, (), radius, count).drive(by="voltage") for count in MODES]
        driven, z = every[modes // 2], np.array([each.impedances[0] for each in every])
        (along,), (current,) = driven.along(81)
        parts = np.abs(driven.currents.T) * mode_shapes(driven.dipoles.nodes, along)
        top = max(np.abs(each.currents).max() for each in every) * 1150
        currents = [
            marks.line(along, 1000 * parts, palette.BEST, "basis functions", width=1),
            marks.line(along, 1000 * np.abs(current), name="their sum"),
        ]
        settling = [
            marks.line(MODES, z.real, palette.OTHERS[0], "R"),
            marks.line(MODES, z.imag, palette.OTHERS[1], "X"),
            marks.dots(modes, [z[modes // 2].real, z[modes // 2].imag], size=9),
        ]
        low, high = min(z.imag.min(), 0), max(z.real.max(), z.imag.max())
        tip = marks.grip("tip", length / 2, 0)
        plots = {
            "current": wire_plot(length, currents, top) | {"grips": [tip]},
            "impedance": marks.plot(
                "Impedance",
                marks.axis("Basis functions", 0, 16, step=1),
                marks.axis("R + jX (Ω)", 1.15 * low, 1.15 * high),
                settling,
            ),
        }
        status = f"Impedance {ohms(driven.impedances[0])} · SWR {driven.swr()[0]:.2f} on 50 Ω"
        return Frame(plots, status)

    controls = {
        "modes": slider("Basis functions", "An odd number, so one peaks at the feed", 3, 1, 15, 2),
        "length": slider("Length (λ)", "From tip to tip", 0.5, 0.3, 0.75, 0.005),
    }
    radius = menu("Radius (λ)", "Of the wire", [0.00001, 0.0001, 0.001, 0.002], 0.001)
    scene = Explorer(draw, {"current current impedance": 300}, controls, {"radius": radius})
    return linked("wire", draggable(scene, tip=lambda z, _: {"length": 2 * abs(z)}))


def show_current(nodes: np.ndarray, amperes: Any) -> App:
    """The current on one wire, from each basis function's amplitude. `nodes` are in wavelengths."""
    along = np.union1d(np.linspace(nodes[0], nodes[-1], 81), nodes)
    current = 1000 * np.asarray(amperes) @ mode_shapes(nodes, along)
    drawn = [
        marks.line(along, np.abs(current)),
        marks.dots(nodes[1:-1], 1000 * np.abs(amperes), palette.BEST, "your amplitudes", size=8),
    ]
    plot = wire_plot(nodes[-1] - nodes[0], drawn, 1.15 * np.abs(current).max())
    view = LiveView({"current": 250})
    view.show(Frame({"current": plot}, f"The feed sees {ohms(1 / amperes[len(amperes) // 2])}."))
    return App(view)


@cache
def _pair_impedances() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    spacings = np.linspace(0.5, 1.5, 101)
    own, mutual = np.array([Dipoles(LENGTH, [each]).port_impedances()[0] for each in spacings]).T
    return spacings, own, mutual


def two_dipoles() -> Explorer:
    """What a neighbour does to a dipole's impedance."""

    def draw(spacing: float, phase: int) -> Frame:
        (spacings, own, mutual), ratio = _pair_impedances(), np.exp(1j * np.radians(phase))
        driven = Dipoles(LENGTH, [spacing]).drive([1, ratio])
        here = marks.line(spacing, [-100, 100], palette.MASK, width=1)
        coupling = [
            marks.line(spacings, mutual.real, palette.OTHERS[0], "R"),
            marks.line(spacings, mutual.imag, palette.OTHERS[1], "X"),
        ]
        matches = [
            marks.line(spacings, Dipoles(LENGTH).drive().swr(), palette.MASK, "alone", dashed=True),
            marks.line(spacings, swr(own + mutual * ratio, 50), name="first"),
            marks.line(
                spacings, swr(own + mutual / ratio, 50), palette.BEST, "second", dashed=True
            ),
        ]
        x = marks.axis("Spacing (λ)", 0.5, 1.5)
        plots = {
            "currents": currents_plot(driven, -spacing / 2, (-1.1, 1.1)),
            "mutual": marks.plot(
                "Mutual impedance", x, marks.axis("R + jX (Ω)", -12, 32), [here, *coupling]
            ),
            "swr": marks.plot("Match", x, marks.axis("SWR on 50 Ω", 1, 2.6), [here, *matches]),
        }
        plots["currents"]["grips"] = [marks.grip("feed", spacing / 2, 0)]
        first, second = map(ohms, driven.impedances)
        return Frame(plots, f"The first feed sees {first}, and the second {second}.")

    controls = {
        "spacing": slider("Spacing (λ)", "From centre to centre", 0.8, 0.5, 1.5, 0.01),
        "phase": slider("Phase (°)", "Of the second dipole's current", 0, -180, 180, 5),
    }
    scene = Explorer(draw, {"currents currents": 130, "mutual swr": 220}, controls)
    return linked("pair", draggable(scene, feed=lambda z, _: {"spacing": 2 * z}))


def even_array(spacing: float, direction: float) -> Study:
    return Study(
        dipoles={"count": 10, "direction_deg": direction, "sidelobe_db": -13},
        design={"length": LENGTH, "spacings": [spacing] * 9},
    )


def array_factor() -> Explorer:
    """Ten evenly spaced dipoles, beside ten points at the same places."""

    def draw(spacing: float, direction: int) -> Frame:
        study = even_array(spacing, direction)
        driven, theta = (
            Layout(study.table_as(DipolesTable)).drive(study.design_as(DipoleDesign)),
            np.linspace(0, 180, 721),
        )
        waves = np.exp(2j * np.pi * np.outer(np.cos(np.radians(theta)), driven.dipoles.centres))
        level = decibels(np.abs(waves @ driven.feed_currents / 10) ** 2)
        points = marks.line(
            theta, level + driven.gain_dbi(direction), palette.BEST, "array factor", width=1.2
        )
        pattern = pattern_plot(driven, study.table_as(DipolesTable), [points], "wires")
        return Frame({"pattern": pattern, "swr": swr_plot(driven, study.table_as(DipolesTable))})

    controls = {
        "spacing": slider("Spacing (λ)", "From centre to centre", 0.75, 0.5, 1.2, 0.01),
        "direction": slider("Direction (°)", "From the axis; 90 is broadside", 90, 90, 140),
    }
    return linked("ten", Explorer(draw, {"pattern pattern swr": 280}, controls))


def predict_voltages() -> Exercise:
    return choice_exercise(
        "Predict: the paper's first array has −20 dB side lobes with equal currents. You feed it "
        "with equal voltages instead. What happens to the side lobes?",
        {
            "They rise": "The crowded middle dipoles have the highest impedances, so they draw "
            "the least current. That undoes the taper.",
            "They stay the same": "They would if every feed saw the same impedance.",
            "They fall": "They would if the middle dipoles drew the most current. Do they?",
        },
        "They rise",
        hint="What did a close neighbour, in phase, do to a dipole's resistance?",
    )


def _array_frame(result: Result, misses: list[str]) -> Frame:
    driven, limits = driven_by(result), result.study.table_as(DipolesTable)
    plots = {
        "currents": currents_plot(driven),
        "pattern": pattern_plot(driven, limits),
        "swr": swr_plot(driven, limits),
    }
    status = "; ".join(misses)
    return Frame(plots, f"Not met: {status}" if status else "Met", "bad" if status else "good")


def printed_designs() -> Explorer:
    """Any of the paper's six arrays, with either drive."""

    def draw(case: str, drive: Drive) -> Frame:
        result = analyze(load_study(case).replace(dipoles={"drive": drive}))
        return _array_frame(result, result.misses)

    tables = {f"Table {n}: {_name(case)}": case for n, case in enumerate(PRINTED, 1)}
    drives = {"equal currents": "current", "equal voltages": "voltage"}
    controls = {
        "drive": menu("Drive", "What the feed network holds equal", drives),
        "case": menu("Design", "As printed in the paper", tables),
    }
    return linked("printed", Explorer(draw, ARRAY_ROWS, controls))


def _name(case: str) -> str:
    dipoles = load_study(case).table_as(DipolesTable)
    return f"{dipoles.count} at {dipoles.direction_deg:g}°"


class FinalCosts(Experiment):
    """These runs go on to the end, met or not, so what tells them apart is where they end."""

    @property
    def controls(self) -> dict[str, Any]:
        """What a link in the text can set."""
        return {"runs": self.choice}

    def show(self, comparisons: Mapping[str, Comparison], origin: str) -> None:
        super().show(comparisons, origin)
        rows = rows_of(comparisons)
        finals = [np.sort([run.cost for run in each.runs]) for each in rows.values()]
        bands, lowest = band_plot(rows), np.floor(min(costs[0] for costs in finals))
        # The walls of a million would hide the gain.
        bands["y"] = marks.axis("Best cost (dB)", lowest, lowest + 10)
        drawn = [
            marks.dots(np.arange(len(costs)) + 1, costs, color)
            for costs, color in zip(finals, palette.SERIES, strict=False)
        ]
        ranks = marks.axis("Runs, best first", 0, len(finals[0]) + 1, step=1)
        ends = marks.plot("Where each run ends", ranks, bands["y"], drawn)
        self.view.show(Frame({"bands": bands, "success": ends}))


def mutation() -> Experiment:
    costs = FinalCosts(
        {
            "10 at 90°, short run": "dipoles-short",
            "10 at 90°, paper's run": "dipoles-full",
            "20 at 100°, short run": "dipoles-steered",
        }
    )
    linked("mutation", costs)
    return costs


def paper_beside_ours() -> App:
    def figures(result: Result) -> str:
        metrics: dict = result.metrics or {}
        return cell(metrics["gain_dbi"], metrics["sidelobe_db"], max(metrics["swr"]))

    def cell(*numbers: float) -> str:
        return " / ".join(map(signed, numbers))

    rows = []
    for number, (case, printed) in enumerate(PRINTED.items(), 1):
        found = recorded.result(case)
        ours = figures(analyze(case)), figures(found), "met" if found.met else "not met"
        rows.append([f"{number}: {_name(case)}", cell(*printed), *ours])
    header = ["Table", "As published", "The same design, computed", "Found by auto", ""]
    return table(header, rows)


SIX = Study(dipoles={"count": 6, "sidelobe_db": -16.5})
SIX_GAIN_DBI = 9.4


def _six(length: float, middle: float, inner: float, outer: float) -> tuple[Result, list[str]]:
    """The analysis, and where it misses the exercise's brief."""
    spacings = [outer, inner, middle, inner, outer]
    result = analyze(SIX.replace(design={"length": length, "spacings": spacings}))
    gain = driven_by(result).beam().gain_dbi
    weak = [f"the gain is only {gain:.2f} dBi"] if gain < SIX_GAIN_DBI else []
    return result, result.misses + weak


def _grade_six(**sizes: float) -> Grade:
    _, misses = _six(**sizes)
    return not misses, f"Here {', and '.join(misses or ['all three limits hold'])}."


def _grade_close_pair(length: float) -> Grade:
    driven = Dipoles(length, [0.52]).drive()
    z, match = driven.impedances[0], driven.swr()[0]
    return bool(match <= 2), f"Each feed sees {ohms(z)}, an SWR of {match:.2f}."


def exercises() -> App:
    sizes = {
        "length": slider("Length (λ)", "Of every dipole", 0.48, 0.45, 0.5, 0.005),
        "middle": slider("Middle (λ)", "The spacing of the middle pair", 0.8, 0.52, 1.1, 0.01),
        "inner": slider("Inner (λ)", "The next spacing, on both sides", 0.8, 0.52, 1.1, 0.01),
        "outer": slider("Outer (λ)", "The last spacing, on both sides", 0.8, 0.52, 1.1, 0.01),
    }
    return App(
        number_exercise(
            "1. Each of two dipoles has a self impedance of 75 Ω, and their mutual impedance is "
            "15 Ω. They carry equal currents in opposite phase. What is the SWR on a 50 Ω line?",
            float(swr(75 - 15, 50)),
            0.01,
            "",
            hint="Find the active impedance first. Opposite phase makes the ratio of currents −1.",
            worked="Each feed sees 75 − 15 = 60 Ω, so r = 10/110 and the SWR is 1.2.",
        ),
        Exercise(
            "2. Two dipoles in phase must sit only 0.52λ apart. Find a length at which their SWR "
            "on 50 Ω is 2 or less.",
            {"length": slider("Length (λ)", "Of both dipoles", 0.5, 0.42, 0.51, 0.005)},
            _grade_close_pair,
            solution={"length": 0.465},
            hint="Check tells you the impedance. A shorter wire has less reactance, and less R.",
            worked="About 0.465λ. The neighbour adds resistance, so no reactance can be afforded.",
        ),
        design_exercise(
            f"3. Place six dipoles for side lobes of −16.5 dB, an SWR of 2 or less, and at least "
            f"{SIX_GAIN_DBI} dBi.",
            Explorer(lambda **values: _array_frame(*_six(**values)), ARRAY_ROWS, sizes),
            _grade_six,
            solution={"length": 0.48, "middle": 0.62, "inner": 0.68, "outer": 0.85},
            hint="Crowd the middle until the SWR objects, and let the spacings grow outwards.",
            worked="A length of 0.48 with spacings of 0.62, 0.68 and 0.85 will do.",
        ),
    )


def _grade_active_swr(active_swr: Callable[..., Any]) -> Grade:
    alone, coupled = np.diag([75, 30, 100 + 0j]), Dipoles(LENGTH, [0.5, 0.6]).port_impedances()
    equal, steered = np.ones(3, complex), np.array([1, 0.7j, -0.5])
    # Each array brings in one more thing that can be wrong.
    for z, currents, advice in (
        (alone, equal, "uncoupled resistances of 75, 30 and 100 Ω. Take the size of r."),
        (alone + 20j * np.eye(3), equal, "feeds with reactance. Keep r complex until its size."),
        (coupled, equal, "coupled dipoles. Each feed's voltage has a term from every current."),
        (coupled, steered, "unequal currents. Divide each voltage by that feed's own current."),
    ):
        given = np.asarray(active_swr(z.copy(), currents.copy()))
        if given.shape != currents.shape:
            return False, "It should return one number for each feed."
        if not np.allclose(given, swr(z @ currents / currents, 50)):
            return False, f"It is wrong for {advice}"
    return True, "The match depends on how every neighbour is driven."


def mark_active_swr(active_swr: Callable[..., Any]) -> App:
    return marked(active_swr, _grade_active_swr)
