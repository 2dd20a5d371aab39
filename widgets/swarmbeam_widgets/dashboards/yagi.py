"""The Yagi-Uda: drag its wires and their tips, let a swarm take over, and cut the tubes."""

from typing import Any, cast

import ipywidgets as ui
import numpy as np

from swarmbeam import Study
from swarmbeam.problems.wires.yagi import YagiProblem
from swarmbeam.problems.wires.yagi_report import sweep
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.yagi import LEAST_GAP, LONGEST, SHORTEST, YagiDesign
from swarmbeam_widgets.dashboards import forms
from swarmbeam_widgets.dashboards.dashboard import Dashboard
from swarmbeam_widgets.dashboards.pareto_front import ParetoFront
from swarmbeam_widgets.dashboards.snapshot import Snapshot
from swarmbeam_widgets.plots import yagi as yagi_plots
from swarmbeam_widgets.plots.dipoles import GAIN_LABEL
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.dragged_wires import DraggedWires
from swarmbeam_widgets.ui.live_view import Frame, LiveView, static
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import field, folded, help_text, menu, tick_box

GESTURES = (
    "Drag a wire along the boom by its middle, or stretch it by a tip. By keyboard: Tab to a "
    "wire, then ← and → to slide it, ↑ and ↓ for its length. Hold Shift for fine moves."
)
PLANES = (
    "The wires lie in the E plane, and the H plane is square to them. The pattern is at the "
    "band's middle; the table has the worst gain, ratio and SWR in the band."
)


class Boom(DraggedWires):
    """The antenna from above, with a grip on each wire's middle and tips."""

    _esm = static("panel.js", "hand.js", "yagi_boom.js")


class Yagi(Dashboard):
    """`study` is a Study, a study file or the name of a built-in case."""

    page = "yagi"
    takes = "a Yagi"
    blank = Study(title="My Yagi", yagi={"count": 3, "max_boom": 0.5, "max_swr": 2})
    exports = (
        ("Cutting list", ".csv", "each tube's length and place, in millimetres"),
        ("NEC deck", ".nec", "for NEC-2"),
        ("S11", ".s1p", "the match against frequency, as Touchstone"),
    )

    def __init__(self, study: Study | str = "yagi-2m") -> None:
        self._origin = 0.0  # where the reflector is drawn: dragging it leaves the others still
        self._answers = 0  # the browser's time of the last move that the picture has followed
        self._held: Boom | None = None
        self._pareto = ParetoFront(yagi_plots.front_points, sign=-1)
        super().__init__(study, {"pattern gain ratio": 165, "pattern swr convergence": 165})
        self._boom, self._front = Boom(self._moved, self._view), LiveView({"front": 230})
        self._front.add_class("sb-no-status")
        self._front.on_click = lambda _, across, up: self._pick_from(self._pareto, across, up)
        self._view.observe(self._show_wires, "frame")
        self._show_wires()
        draft = self._draft
        sections = {
            "Feed and workshop": self._build_controls(),
            "Swarm": forms.swarm_controls(draft),
            "Study file": forms.study_box(draft, self._load),
        }
        own = tick_box("Start from my layout", "auto's first attempt starts from the layout shown")
        controls = [
            *self._goal_controls(),
            *forms.search_controls(draft),
            self._trade_menu(),
            draft.link(own, lambda: draft.get("yagi.from_design"), self._start_from_layout),
            folded(sections),
            *map(help_text, (GESTURES, PLANES)),
        ]
        self._lay_out(controls, above=[self._boom], under=[self._front])

    def _suits(self, study: Study) -> bool:
        return study.kind == "yagi"

    def _restore(self, snapshot: Snapshot, new_step: bool = True) -> None:
        self._origin = 0.0
        super()._restore(snapshot, new_step)

    def _started(self) -> None:
        self._origin = 0.0
        super()._started()

    def _edited(self, grip: object = None) -> None:
        super()._edited(self._held)

    # Controls.

    def _optional(self, control: Any, path: str, scale: float = 1) -> Any:
        """A box in which 0 stands for a key that is not set. It shows the key times `scale`."""
        draft = self._draft
        return draft.link(
            control,
            lambda: round(draft.get(path, 0) * scale, 9),
            lambda value: draft.set(path, round(value / scale, 12) or None),
        )

    def _goal_controls(self) -> list[ui.Widget]:
        draft = self._draft

        def recount(count: int) -> None:
            draft.change({"yagi": {"count": count}, "design": None})

        count = field("Wires", "With the reflector and the driven one. A new count starts afresh")
        boom = field("Boom (λ)", "The longest that it may be", step=0.05)
        ratio = field("Front to back (dB)", "The least that it may be; 0 for no limit", step=1.0)
        swr = field("SWR limit", "The most that it may be; 0 for no limit", step=0.1)
        band = field("Bandwidth (%)", "Over which the limits must hold", step=0.5)
        frequency = field("Frequency (MHz)", "Of the band's middle; 0 for none", step=1.0)
        tube = field("Tube (mm)", "Its diameter; 0 to give the radius in wavelengths", step=1.0)
        return [
            draft.link(count, lambda: draft.get("yagi.count"), recount),
            draft.bind(boom, "yagi.max_boom"),
            self._optional(ratio, "yagi.front_to_back_db"),
            self._optional(swr, "yagi.max_swr"),
            self._optional(band, "yagi.bandwidth", 100),
            self._optional(frequency, "frequency_ghz", 1000),
            self._optional(tube, "yagi.diameter_mm"),
        ]

    def _build_controls(self) -> list[ui.Widget]:
        controls = {
            "feed_ohms": field("Feed line (Ω)", "The SWR is measured on it", step=5.0),
            "radius": field("Radius (λ)", "Of the wires, while no tube is given", step=0.0005),
            "cutting_error": field("Error (λ)", "Of each cut and place, as built", step=0.0005),
        }
        return [self._draft.bind(control, f"yagi.{key}") for key, control in controls.items()]

    def _trade_menu(self) -> ui.Widget:
        trades = {"front to back": "front-to-back", "bandwidth": "bandwidth"}
        trade = menu("Gain against", "What the Pareto front trades the gain for", trades)

        def show() -> None:
            traces = self._draft.get("search.method") == "mopso"
            trade.layout.display = self._front.layout.display = None if traces else "none"

        self._draft.watch(show)
        return self._draft.bind(trade, "yagi.trade")

    def _start_from_layout(self, wanted: bool) -> None:
        """The layout on show may be a search's, which the study does not hold yet."""
        layout = {"design": self._shown.model_dump()} if wanted else {}
        self._draft.change({"yagi": {"from_design": wanted}} | layout)

    # Gestures.

    def _moved(self, places: list[float], lengths: list[float], at: int = 0) -> None:
        """A hand has changed the design on show, so it becomes the study's own."""
        if len(places) == len(self._shown.lengths):  # else its picture has been replaced
            # Rounded down, or a design that fills its boom could come out too long.
            on_boom = np.floor(np.subtract(places, places[0]) * 1e6 + 0.01) / 1e6
            design = {
                "lengths": np.round(lengths, 6).tolist(),
                "spacings": np.diff(on_boom).round(6).tolist(),
            }
            self._origin, self._held = places[0], self._boom
            self._player.pause()
            self._draft.change({"design": design, "yagi": {"from_design": True}})
            self._held = None
        self._player.change(lambda: setattr(self, "_answers", at))

    # Pictures.

    def _draw(self, run: Run) -> dict[str, Plot]:
        problem = cast(YagiProblem, run.problem)
        table, result = problem.table, None
        if self._in_flight(run):
            design = problem.design(run.position)
            curves = sweep(design, table, problem.fine)
        else:
            result = self._scene.result()
            design = YagiDesign.model_validate(result.design)
            curves = result.curves or {}
        wires = design.wires(problem.radius)
        self._shown: YagiDesign = design
        self._pareto.draw(run, result, (yagi_plots.TRADED_LABELS[table.trade], GAIN_LABEL))
        self._wires = {
            "plot": yagi_plots.antenna_plot(wires, table.max_boom, self._origin),
            "places": (wires.centres[:, 0] + self._origin).tolist(),
            "lengths": design.lengths,
            "bounds": {"gap": LEAST_GAP, "shortest": SHORTEST, "longest": LONGEST},
            "answers": self._answers,
        }
        behind, others = [], []
        for (name, pin), color in zip(self._pins.items(), palette.OTHERS, strict=False):
            gain = yagi_plots.gain_round(yagi_plots.wires_of(pin))
            behind.append(marks.line(yagi_plots.DEGREES, gain, color, name.split(":")[0], width=1))
            others.append((pin.curves or {}, color))
        return {
            "pattern": yagi_plots.pattern_plot(wires, behind),
            **yagi_plots.sweep_plots(curves, run.study, others),
            "convergence": self._convergence(run),
        }

    def _show_wires(self, change: Any = None) -> None:
        self._boom.wires = self._wires
        if self._front.frame["plots"].get("front") != self._pareto.plot:
            self._front.show(Frame({"front": self._pareto.plot}))
