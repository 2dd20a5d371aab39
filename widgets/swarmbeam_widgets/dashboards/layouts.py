"""Where to put equal elements: watch a layout change as it is searched, or click on it."""

from typing import Any, cast

import numpy as np

from swarmbeam import InputError, Study
from swarmbeam.arrays.flat import FlatArray
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.shapes import SHAPES
from swarmbeam.optimize.methods import METHODS
from swarmbeam.problems.masks.layouts.problem import LayoutProblem
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.kept_design import KeptDesign, judged
from swarmbeam_widgets.dashboards import forms, mask_forms
from swarmbeam_widgets.dashboards.array_dashboard import ELEMENTS
from swarmbeam_widgets.dashboards.dashboard import Dashboard
from swarmbeam_widgets.dashboards.layout_controls import aim_controls, on_a_panel, size_controls
from swarmbeam_widgets.dashboards.pareto_front import ParetoFront
from swarmbeam_widgets.plots import layouts
from swarmbeam_widgets.ui import palette
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import folded, help_text, menu

LINE_ROWS = {"pattern pattern": 270, "layout layout": 150, "detail convergence": 170}
PANEL_ROWS = {"layout detail": 345, "pattern convergence": 245}
CLICKS = (
    "Click a place to switch it on or off. Where the elements may be anywhere, a click brings the "
    "nearest one there."
)


def _touched(
    problem: LayoutProblem, array: Array, fed: np.ndarray, point: np.ndarray
) -> dict[str, Any]:
    """The design with the place nearest to a point [x, y] switched, or that element moved there."""
    table, positions = problem.study.layout, array.positions.copy()
    assert table
    nearest = int(np.linalg.norm(positions[:, :2] - point, axis=1).argmin())
    partner = array.count - 1 - nearest if table.symmetric else nearest
    if problem.bits:
        on = fed > 0
        on[[nearest, partner]] = not on[nearest]
        return problem.keys(array, on)
    positions[partner, :2] = -point
    positions[nearest, :2] = point
    if table.symmetric and partner == nearest:
        raise InputError("the middle element of a symmetric array stays in the middle")
    moved = FlatArray(positions) if table.on_a_panel else Line(np.sort(positions[:, 0]))
    return {key: value.tolist() for key, value in problem.keys(moved, fed).items()}


class Layouts(Dashboard):
    """`study` is a Study, a study file or the name of a built-in case."""

    page = "layouts"
    takes = "a thinned or an aperiodic array"
    exports = (("Elements", ".csv", "a row for each place, with its position"),)

    def __init__(self, study: Study | str = "thinning-20x20") -> None:
        self._pareto = ParetoFront(lambda result: layouts.front_of(result).T)
        super().__init__(study, LINE_ROWS)
        draft = self._draft
        draft.watch(self._arrange)  # first, since the editor looks for shapes when its mask comes
        mask_forms.draggable_masks(draft, self._view, {"pattern": self._dragged_path})
        self._arrange()
        self._view.on_click = self._clicked
        sections = {
            "Swarm": forms.swarm_controls(draft, METHODS),
            "Type the mask": mask_forms.corner_boxes(draft, lambda: "mask"),
            "Study file": forms.study_box(draft, self._load),
        }
        controls = [*size_controls(draft), self._element_menu(), *aim_controls(draft)]
        controls += [*forms.search_controls(draft), folded(sections)]
        self._lay_out([*controls, *map(help_text, (CLICKS, mask_forms.GESTURES))])

    def _suits(self, study: Study) -> bool:
        return study.layout is not None

    def _dragged_path(self) -> str:
        study = self.study
        by_one_angle = study.mask.angle == "theta" or not on_a_panel(study)
        return "mask" if study.has_mask and by_one_angle else ""

    def _arrange(self) -> None:
        self._view.arrange(PANEL_ROWS if on_a_panel(self.study) else LINE_ROWS)
        self._view.shapes = [] if on_a_panel(self.study) else list(SHAPES)

    def _element_menu(self) -> Any:
        draft, control = self._draft, menu("Element", "What one radiator does alone", [*ELEMENTS])

        def read() -> str:
            kind = draft.get("element.kind", "isotropic")
            if kind not in control.options:
                control.options = (*ELEMENTS, kind)
            return kind

        def pick(kind: str) -> None:
            unset = dict.fromkeys(draft.get("element", {}))
            draft.change({"element": unset | ELEMENTS.get(kind, {}) | {"kind": kind}})

        return draft.link(control, read, pick)

    def _clicked(self, panel: str, across: float, up: float) -> None:
        def change() -> None:
            with self._errors.catching():
                problem = cast(LayoutProblem, self._scene.run.problem)
                point = [-up, across] if on_a_panel(problem.study) else [across, 0]
                design = _touched(problem, *self._at_rest(), np.array(point))
                self._scene.reset(kept=KeptDesign(design, judged(problem.study, design)))
                self._record()

        if panel == "layout":
            self._player.pause()
            self._player.change(change)
        elif panel == "convergence" and self.study.search.method == "mopso":
            self._pick_from(self._pareto, across, up)

    def _at_rest(self) -> tuple[Array, np.ndarray]:
        result = self._scene.result()
        return result.array(), np.abs(result.weights)

    def _draw(self, run: Run) -> dict[str, Plot]:
        problem, table = cast(LayoutProblem, run.problem), run.study.layout
        assert table
        array, fed = problem.layout(run.position) if self._in_flight(run) else self._at_rest()
        far_field = problem.far_field(array, fed)
        others = {
            name.split(":")[0]: (pin.far_field(), color)
            for (name, pin), color in zip(self._pins.items(), palette.OTHERS, strict=False)
            if on_a_panel(pin.study) == table.on_a_panel
        }
        tip = "Click to switch a place" if run.study.thinning else "Click to move an element"
        detail = layouts.map_plot if table.on_a_panel else layouts.beam_plot
        return {
            "layout": layouts.layout_plot(table, array, fed > 0, tip),
            "pattern": layouts.pattern_plot(problem, far_field, others, bool(self._dragged_path())),
            "detail": detail(far_field),
            "convergence": self._progress(run),
        }

    def _progress(self, run: Run) -> Plot:
        if run.study.search.method != "mopso":
            return self._convergence(run)
        result = None if self._in_flight(run) else self.result
        return self._pareto.draw(run, result, (layouts.WIDTH_LABEL, layouts.LOBES_LABEL))
