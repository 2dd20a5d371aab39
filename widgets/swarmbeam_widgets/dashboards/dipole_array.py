"""The dipole array: drag the wires along their axis, then let a swarm take over."""

from typing import Any, cast

import ipywidgets as ui
import numpy as np

from swarmbeam import Study
from swarmbeam.problems.wires.dipoles import DipoleProblem
from swarmbeam.problems.wires.layout import Layout, driven_by
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.dipoles import DipoleDesign, DipolesTable
from swarmbeam_widgets.dashboards import forms
from swarmbeam_widgets.dashboards.dashboard import Dashboard
from swarmbeam_widgets.dashboards.snapshot import Snapshot
from swarmbeam_widgets.plots import dipoles as dipole_plots
from swarmbeam_widgets.plots.beside_table import band_figure
from swarmbeam_widgets.plots.run import swarm_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.dragged_wires import DraggedWires
from swarmbeam_widgets.ui.live_view import static
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import field, folded, help_text, menu, tick_box

GESTURES = (
    "Drag a dipole along the axis; its phase follows, to keep the beam steered. By keyboard: Tab "
    "to a dipole, then the arrows, with Shift for fine steps."
)
ATTEMPTS = "auto starts afresh many times, so its cost jumps. It ends on the best attempt."


class Rail(DraggedWires):
    """A plot of the currents, on which the dipoles can be dragged."""

    _esm = static("panel.js", "hand.js", "dipole_rail.js")


class DipoleArray(Dashboard):
    """`study` is a Study, a study file or the name of a built-in case."""

    page = "dipoles"
    takes = "collinear dipoles"
    blank = Study(title="My dipoles", dipoles={"count": 8, "sidelobe_db": -18})
    exports = (("NEC deck", ".nec", "for NEC-2, with the voltages that give these currents"),)

    def __init__(self, study: Study | str = "dipoles-10-at-90") -> None:
        self._origin = 0.0  # where the first dipole is drawn: dragging it leaves the others still
        self._answers = 0  # the browser's time of the last move that the picture has followed
        # This box follows whatever design is on show, so it is not tied to the draft. A slider
        # would send each value back, rounded to its step, as if a hand had moved it.
        self._length = field("Length (λ)", "Of every dipole", step=0.002)
        self._length.observe(self._stretched, "value")
        self._following = False
        self._held: Rail | None = None
        super().__init__(study, {"pattern pattern swr": 240, "convergence convergence swarm": 170})
        self._rail = Rail(self._moved, self._view)
        self._view.observe(self._show_wires, "frame")
        self._show_wires()
        self._figures.draw = band_figure
        draft = self._draft
        sections = {
            "Wires and feeds": self._wire_controls(),
            "Swarm": forms.swarm_controls(draft),
            "Study file": forms.study_box(draft, self._load),
        }
        own = tick_box("Start from my layout", "auto's first attempt starts from the layout shown")
        controls = [
            *self._goal_controls(),
            *forms.search_controls(draft),
            draft.bind(own, "dipoles.from_design"),
        ]
        hints = map(help_text, (GESTURES, ATTEMPTS))
        self._lay_out([*controls, folded(sections), *hints], above=[self._rail])

    def _suits(self, study: Study) -> bool:
        return study.kind == "dipoles"

    def _restore(self, snapshot: Snapshot, new_step: bool = True) -> None:
        self._origin = 0.0
        super()._restore(snapshot, new_step)

    def _edited(self, grip: object = None) -> None:
        super()._edited(self._held)

    def _goal_controls(self) -> list[ui.Widget]:
        draft = self._draft

        def recount(count: int) -> None:
            draft.change({"dipoles": {"count": count}, "design": None})

        def steer(degrees: float) -> None:
            has_design = draft.get("design") or self._scene.iteration or self._scene.kept
            layout = self._shown.model_dump() | {"phases_deg": None}
            steered = {"design": layout} if has_design else {}
            draft.change({"dipoles": {"direction_deg": degrees}} | steered)

        count = field("Dipoles", "A new count starts from even spacing")
        direction = field("Direction (°)", "From the axis; 90 is broadside", step=1.0)
        lobes = field("Side lobes (dB)", "The highest that they may be", step=1.0)
        return [
            draft.link(count, lambda: draft.get("dipoles.count"), recount),
            draft.link(direction, lambda: draft.get("dipoles.direction_deg"), steer),
            draft.bind(lobes, "dipoles.sidelobe_db"),
            draft.bind(field("SWR limit", "For every feed", step=0.1), "dipoles.max_swr"),
            self._length,
        ]

    def _wire_controls(self) -> list[ui.Widget]:
        drives = {"equal currents": "current", "equal voltages": "voltage"}
        controls = {
            "drive": menu("Drive", "What the feed network holds equal", drives),
            "feed_ohms": field("Feed line (Ω)", "The SWR is measured on it", step=5.0),
            "radius": field("Radius (λ)", "Of the wire", step=0.0005),
            "min_length": field("Shortest (λ)", "The search's shortest dipole", step=0.01),
            "max_length": field("Longest (λ)", "The search's longest dipole", step=0.01),
            "min_gap": field("Least gap (λ)", "Between tips, in the search", step=0.01),
            "max_gap": field("Widest gap (λ)", "Between tips, in the search", step=0.05),
        }
        return [self._draft.bind(control, f"dipoles.{key}") for key, control in controls.items()]

    def _moved(self, centres: list[float], at: int = 0) -> None:
        if len(centres) == len(self._shown.spacings) + 1:  # else its picture has been replaced
            self._origin, spacings = centres[0], np.diff(centres).round(4)
            design = Layout(self._draft.study.table_as(DipolesTable)).moved(self._shown, spacings)
            self._held = self._rail
            self._adopt(design.model_dump())
            self._held = None
        self._player.change(lambda: setattr(self, "_answers", at))

    def _stretched(self, change: dict[str, Any]) -> None:
        if not self._following:
            self._adopt(self._shown.model_dump() | {"length": change["new"]})

    def _adopt(self, design: dict[str, Any]) -> None:
        """A hand has changed the design on show, so it becomes the study's own."""
        self._player.pause()
        self._draft.change({"design": design, "dipoles": {"from_design": True}})

    def _draw(self, run: Run) -> dict[str, Plot]:
        problem = cast(DipoleProblem, run.problem)
        layout, table = problem.layout, problem.table
        if self._in_flight(run):
            design = layout.design(run.position)
        else:
            design = DipoleDesign.model_validate(self._scene.result().design)
        driven, origin = layout.drive(design), self._origin
        behind = [
            marks.line(*driven_by(pin).pattern(), color, name.split(":")[0], width=1.2)
            for (name, pin), color in zip(self._pins.items(), palette.OTHERS, strict=False)
        ]
        self._shown: DipoleDesign = design
        self._wires = {
            "plot": dipole_plots.currents_plot(driven, origin),
            "centres": (driven.dipoles.centres + origin).tolist(),
            "length": design.length,
            "answers": self._answers,
        }
        convergence = self._convergence(run)
        if (lowest := convergence["y"]["low"]) < 0:  # the walls of a million would hide the gain
            convergence["y"] = marks.axis("Cost (dB)", lowest, lowest + 6)
        best = run.position if run.iteration else None
        variables = "Length, gaps, phases" if layout.steered else "Length, gaps"
        return {
            "pattern": dipole_plots.pattern_plot(driven, table, behind),
            "swr": dipole_plots.swr_plot(driven, table),
            "convergence": convergence,
            "swarm": swarm_plot(run.optimiser.points, best, layout.lower, layout.upper, variables),
        }

    def _show_wires(self, change: Any = None) -> None:
        self._rail.wires = self._wires
        # Not while an edit is on its way or has been refused, or what was typed would be lost.
        if self._scene.run.study == self._draft.study and self._draft.valid:
            self._following = True
            self._length.value = round(self._shown.length, 4)
            self._following = False
