"""Lesson 13: a ground plane drawn in pixels, the swarm that draws it, and the dipole on top."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from swarmbeam import Comparison, InputError, Result, Study, analyze, load_study
from swarmbeam.problems.fullwave.ground_plane_report import CORNER_CONTACT
from swarmbeam.problems.fullwave.models import ground_plane as model
from swarmbeam.study.tables.fullwave import GroundPlaneTable
from swarmbeam.study.tables.pencil import BitsDesign
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.origin import Origin
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.dashboards.race import RaceScene
from swarmbeam_widgets.lessons.pixel_surface import mark_memory as mark_memory
from swarmbeam_widgets.lessons.pixel_surface import show_surface as show_surface
from swarmbeam_widgets.lessons.pixel_surface import side_plot
from swarmbeam_widgets.plots.fullwave import antenna_plots, phase_plot, pixel_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.background import Latest
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.methods import method_name
from swarmbeam_widgets.ui.page import App, Note, button, menu, row, slider, table, text_box
from swarmbeam_widgets.ui.player import Player

CASE = load_study("ground-plane")
TABLE = CASE.table_as(GroundPlaneTable)
PUBLISHED, SOLID, OPTIMUM = CASE.design_as(BitsDesign).bits, "000001111111111", "001000101101011"
CELLS = {"the paper's": PUBLISHED, "a solid patch": SOLID, "the optimum": OPTIMUM}
PAPER_GHZ, PAPER_MATCH_GHZ, PAPER_BEAM_DEG = 5.18, 5.26, 70.0
MESHES = (1, 2, 4, 8)
GHZ_AXIS = marks.axis("+90° frequency (GHz)", 4.8, 6)


def reflection(bits: str, **keys: Any) -> Any:
    return analyze(CASE.replace(ground_plane=keys, design={"bits": bits}))


def phase90(bits: str, **keys: Any) -> float:
    return reflection(bits, **keys).metrics["phase90_ghz"]


def _editor(
    bits: str, controls: dict[str, Any], advanced: dict[str, Any] | None, **fixed: Any
) -> Explorer:
    """A click turns a pixel over, with its seven mirror images. The string can be typed, too."""
    typed = text_box("Bits", "1 is metal")
    typed.value = bits
    height = controls.get("height_mm")

    def frame(bits: str, sweeps: dict[str, Any], top_ghz: float, *words: str) -> Frame:
        cell = pixel_plot(TABLE, model.as_bits(bits)) | {"tip": "Click a pixel to turn it over"}
        plots = {"phase": phase_plot(sweeps, top_ghz), "cell": cell}
        if height:
            plots["side"] = side_plot(TABLE, model.as_bits(bits), height.value)
        return Frame(plots, *words)

    def draw(bits: str, **keys: Any) -> Frame:
        if not _whole(bits):
            raise InputError(f"Bits should be {len(PUBLISHED)} digits, each 0 or 1")
        if model.corner_contacts(model.as_bits(bits), TABLE.pixels).any():
            return frame(bits, {}, 11, f"Not allowed: {CORNER_CONTACT}.", "bad")
        result = reflection(bits, **keys, **fixed)
        ghz, found = np.array(result.curves["phase_ghz"]), result.metrics["phase90_ghz"]
        bare = model.falling_phase(
            model.slab_reflection(result.study.table_as(GroundPlaneTable), ghz)
        )
        sweeps = {"this cell": result.curves, "no metal": {"phase_ghz": ghz, "phase_deg": bare}}
        status = f"+90° at {found:.2f} GHz." if found else f"Like plain metal: {result.misses[0]}."
        return frame(bits, sweeps, ghz[-1], status)

    def click(panel: str, x: float, y: float) -> None:
        if panel == "cell" and 0 <= min(x, y) <= max(x, y) < TABLE.period_mm:
            now = model.as_bits(typed.value if _whole(typed.value) else bits)
            i, j = (int(at / TABLE.period_mm * TABLE.pixels) for at in (x, y))
            now[model.owners(TABLE.pixels)[i, j]] ^= True
            typed.value = model.as_text(now)

    rows = {"cell cell phase phase phase": 330}
    if height:
        rows = {"cell cell phase phase phase": 290, "side side phase phase phase": 190}
    explorer = Explorer(draw, rows, controls | {"bits": typed}, advanced, slow=True)
    explorer.view.on_click = click
    explorer.view.show(frame(bits, {}, 11, "Starting the field solver…"))
    return explorer


def _whole(bits: str) -> bool:
    return len(bits) == len(PUBLISHED) and set(bits) <= set("01")


def pixels() -> Explorer:
    editor = _editor(
        PUBLISHED,
        {"height_mm": slider("Height (mm)", "The slab's thickness", 3, 1, 6, 0.1)},
        {
            "permittivity": slider("Permittivity", "Of the slab", 2.94, 1, 10, 0.01),
            "cells_per_pixel": menu("Cells a pixel", "How fine the mesh is", MESHES[:3]),
        },
    )
    return linked("cell", draggable(editor, top=lambda x, y: {"height_mm": y}))


class CellRace(RaceScene):
    """Two swarms, an iteration at a time, above the line of the best cell that there is."""

    def enter(self, study: Study, methods: list[str]) -> None:
        super().enter(study, methods)
        self.visits = 0
        """How often a particle of the first swarm has stood on a valid cell."""

    def step(self, iterations: int) -> None:
        first: Any = self.runs[0]
        for _ in range(iterations):
            self.iteration += 1
            if not first.done:
                first.step()
                self.visits += sum(map(first.problem.allowed, first.swarm.position))
            for run in self.runs[1:]:
                run.step()

    def frame(self) -> Frame:
        frame, best = super().frame(), optimum_ghz()
        most = max(100, *(run.evaluations for run in self.runs))
        chart = frame.plots["convergence"]
        chart["x"] = marks.axis("Evaluations", 0, 100 * np.ceil(most / 100))
        chart["y"] = GHZ_AXIS
        chart["marks"].append(marks.line([0, 1e4], best, palette.MASK, "optimum", dashed=True))
        if not self.iteration:
            return frame
        lines = [
            f"{method_name(method)}: {run.cost:.2f} GHz from {run.evaluations} evaluations"
            if np.isfinite(run.cost)
            else f"{method_name(method)}: no valid cell yet"
            for method, run in zip(self.methods, self.runs, strict=True)
        ]
        lines[0] += f", and its memory saved {self.visits - self.runs[0].evaluations}"
        return frame._replace(status=f"Iteration {self.iteration} · {' · '.join(lines)}")


def optimum_ghz() -> float:
    """The goal of the recorded comparison, which is the enumerated optimum rounded up."""
    return (
        recorded.comparison("fullwave-swarms").study.table_as(GroundPlaneTable).phase90_ghz or 0.0
    )


def race() -> App:
    rival = MethodMenu("Rival", "Who races the paper's swarm", ["boolean-avm", "boolean"])
    seed = slider("Seed", "Both swarms get the same one", 0, 0, 50)

    def entry() -> tuple[Study, list[str]]:
        return CASE.replace(search={"seed": seed.value}), ["binary", rival.value]

    scene, view = CellRace(*entry()), LiveView({"A B": 240, "convergence convergence": 220})
    player = Player(scene, view)

    def restart(change: Any) -> None:
        player.pause()
        player.change(lambda: scene.enter(*entry()))

    for control in (rival, seed):
        control.observe(restart, "value")
    return App(row(rival, seed), player, view)


class ManySeeds(Experiment):
    def __init__(self) -> None:
        super().__init__({"Finding the optimum": "fullwave-swarms"})

    def show(self, comparisons: Mapping[str, Comparison], origin: str) -> None:
        """These costs span a fifth, which an axis of whole decades would hide."""
        self.origin.show()
        super().show(comparisons, origin)
        plots = self.view.frame["plots"]
        self.view.show(Frame(plots | {"bands": plots["bands"] | {"y": GHZ_AXIS}}))


def predict_refinement() -> Exercise:
    return choice_exercise(
        "Predict: the paper's cell is simulated with eight mesh cells to a pixel instead of one. "
        "Where does its 5.18 GHz go?",
        {
            "It stays within 1%": "It would for the bare slab. Metal edges are harder.",
            "It falls by about a tenth": "A coarse mesh makes the metal seem larger, not smaller.",
            "It rises by about a tenth": "To 5.68 GHz. On a coarse mesh the gaps seem narrower "
            "than they are, which adds capacitance.",
        },
        "It rises by about a tenth",
        hint="The field is infinite at a sharp edge, and a mesh smears it over a cell.",
    )


def refinement() -> Explorer:
    def frame(found: dict[str, list[float]], status: str) -> Frame:
        drawn = [marks.dots(0.75, PAPER_GHZ, palette.MASK, "printed in the paper", size=14)]
        for (name, ghz), color in zip(found.items(), palette.SERIES, strict=False):
            sizes = 0.75 / np.array(MESHES[: len(ghz)])
            drawn += [marks.line(sizes, ghz, color, name), marks.dots(sizes, ghz, color)]
        axes = marks.axis("Mesh cell (mm)", 0, 0.8), GHZ_AXIS
        return Frame({"trend": marks.plot("Refining the mesh", *axes, drawn)}, status)

    def draw(finest: int) -> Frame:
        found = {
            name: [phase90(bits, cells_per_pixel=count) for count in MESHES if count <= finest]
            for name, bits in CELLS.items()
        }
        lines = (f"{name} {ghz[-1]:.2f} GHz" for name, ghz in found.items())
        return frame(found, f"With {finest} to a pixel: {', '.join(lines)}.")

    finest = menu("Cells a pixel", "Refine this far; 8 takes some seconds", MESHES)
    explorer = Explorer(draw, {"trend": 280}, {"finest": finest}, slow=True)
    explorer.view.show(frame({}, "Starting the field solver…"))
    return linked("mesh", explorer)


def _antenna_frame(result: Any) -> Frame:
    plots, found = antenna_plots(result.curves), result.metrics
    paper = {"match": [PAPER_MATCH_GHZ], "pattern": [-PAPER_BEAM_DEG, PAPER_BEAM_DEG]}
    for panel, places in paper.items():
        upright = np.c_[places], [-100, 100]
        mark = marks.line(*upright, palette.MASK, "paper", dashed=True, width=1)
        plots[panel]["marks"].append(mark)
    status = (
        f"Best match {found['s11_db']:.1f} dB at {found['match_ghz']:.2f} GHz (over metal "
        f"{found['over_metal_db']:.2f} dB). Along the dipole, it is strongest "
        f"{found['beam_deg']:.0f}° from overhead."
    )
    return Frame(plots, status)


class Antenna(App):
    """The dipole over the pixels. It shows a recorded run if there is one, and simulates others."""

    RECORDED = "fullwave-gap", "fullwave-coax", "fullwave-short-coax"

    def __init__(self) -> None:
        feeds = {"balanced gap": "gap", "coaxial cable": "coax", "probe from below": "probe"}
        self.controls = {
            "feed": menu("Feed", "How the generator reaches the arms", feeds),
            "width_mm": slider("Width (mm)", "Of the strip; 0 is a wire", 1.5, 0, 4.5, 1.5),
            "length": slider("Length (λ)", "From tip to tip", 0.28, 0.12, 0.4, 0.02),
            "cells": slider("Cells a side", "The size of the ground", 18, 4, 24, 2),
        }
        self.controls["width_mm"].readout_format = ".1f"  # its step would round 1.5 to 2
        self.view, self.note = LiveView({"match pattern": 290}), Note()
        self.origin = Origin()
        self._job, self._left = Latest(lambda why: self.note.say(why, "bad")), ""
        self._job.on_wait = lambda: self.note.say(f"Simulating… {self._left}")
        go = button("Simulate", "Three runs of the solver", self.simulate, button_style="primary")
        super().__init__(row(*self.controls.values()), self.view, row(go), self.note, self.origin)
        for control in self.controls.values():
            control.observe(lambda _: self._look_up(), "value")
        self._look_up()
        linked("antenna", self)

    def _study(self) -> Study:
        antenna = {name: control.value for name, control in self.controls.items()}
        antenna["length"] = round(antenna["length"], 2)  # a slider's steps do not add up exactly
        return CASE.replace(ground_plane={"antenna": antenna})

    def _look_up(self) -> None:
        self._job.cancel()
        self.note.say("The picture is of other settings. Press Simulate, and allow half a minute.")
        for name in self.RECORDED:
            result = recorded.result(name)
            if result.study.table.model_dump() == self._study().table.model_dump():
                self.show(result, "This simulation is a recorded one.")
                self.origin.show(name)

    def simulate(self) -> None:
        study = self._study()

        def work(tick: Callable[[], None]) -> Result:
            def progress(left: str) -> None:
                self._left = left
                tick()

            return analyze(study, progress=progress)

        self._job.request(work, lambda result: self.show(result, "Simulated just now."))

    def show(self, result: Any, origin: str) -> None:
        self.origin.show()
        self.view.show(_antenna_frame(result))
        self.note.say(origin)


def designed() -> App:
    """The built-in case, whose dipole is the one that `swarmbeam solve surface-wave` finds."""
    result: Any = recorded.result("fullwave-surface-wave")
    dipole, found = result.study.table.antenna, result.metrics
    view, frame = LiveView({"match pattern": 290}), _antenna_frame(result)
    status = (
        f"{frame.status} The level overhead is {found['overhead_db']:.0f} dB, and the cell's +90° "
        f"is at {found['phase90_ghz']:.2f} GHz."
    )
    view.show(Frame(frame.plots, status, "good" if result.met else "bad"))
    sizes = dipole.feed, f"{dipole.length:.2f}", f"{dipole.width_mm:g}", f"{dipole.height_mm:g}"
    header = "Feed", "Length (λ)", "Width (mm)", "Height (mm)"
    return App(table(header, [sizes]), view, Origin("fullwave-surface-wave"))


def _retune() -> Exercise:
    def grade(bits: str) -> Grade:
        ghz = phase90(bits, cells_per_pixel=2)
        if ghz is None:
            return False, "This cell reflects like plain metal."
        if abs(ghz - 7) <= 0.1:
            return True, f"+90° at {ghz:.2f} GHz."
        return False, f"+90° is at {ghz:.2f} GHz, which is too {'high' if ghz > 7 else 'low'}."

    return design_exercise(
        "3. A link at 7 GHz needs such a ground. Click pixels until +90° is between 6.9 and "
        "7.1 GHz. This mesh has two cells to a pixel.",
        _editor(SOLID, {}, None, cells_per_pixel=2),
        grade,
        solution={"bits": "000000001001011"},
        hint="A higher frequency needs less capacitance. Which pixels face the neighbours?",
        worked="One answer is 000000001001011, a cross. Only the ends of its arms come near the "
        "neighbours, so there is little capacitance. The slab alone would give 9.7 GHz.",
    )


def exercises() -> App:
    thin = CASE.replace(ground_plane={"height_mm": 1.6, "permittivity": 4.4}).table_as(
        GroundPlaneTable
    )
    ghz = model.slab_phase90(thin)
    return App(
        number_exercise(
            "1. A bare slab is 1.6 mm thick, with a permittivity of 4.4. Where is its phase +90°?",
            ghz,
            0.15,
            "GHz",
            hint="Γ = +j needs Z = jη₀, so tan(2πfnh/c) = n.",
            worked=f"f = c·arctan(n)/(2πnh), with n = √4.4, is {ghz:.1f} GHz.",
        ),
        number_exercise(
            "2. Four cells to a pixel give 5.61 GHz, and eight give 5.68. If each halving of the "
            "cell halves the error, what would a perfect mesh give?",
            5.75,
            0.011,
            "GHz",
            hint="The last step removed half of the error that there was.",
            worked="As much again is left: 5.68 + 0.07 = 5.75 GHz. This is Richardson's "
            "extrapolation.",
        ),
        _retune(),
    )
