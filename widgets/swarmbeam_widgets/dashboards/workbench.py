"""The workbench: draw a mask for a linear array, and watch a swarm meet it."""

from collections.abc import Callable
from typing import Any, cast

import ipywidgets as ui

from swarmbeam import Bound, Study, bound
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.units import from_u
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.kept_design import judged
from swarmbeam_widgets.dashboards import forms, mask_forms
from swarmbeam_widgets.dashboards.array_dashboard import ArrayDashboard
from swarmbeam_widgets.plots import elements
from swarmbeam_widgets.plots.linear import cut_mask, display_angles, pattern_db, pattern_plot
from swarmbeam_widgets.plots.run import swarm_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.background import Latest
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import Note, button, field, folded, help_text, menu, row, styled

ROWS = {
    "pattern pattern pattern pattern": 285,
    "array array array array": 105,
    "amplitude phase convergence swarm": 160,
}
CLASSICS = {
    "Uniform": "uniform",
    "Dolph-Chebyshev": "chebyshev",
    "Taylor": "taylor",
    "Woodward-Lawson": "woodward-lawson",
}


class Workbench(ArrayDashboard):
    """`study` is a Study, a study file or the name of a built-in case."""

    page = "workbench"
    takes = "a linear array with masks"
    blank = Study(title="My design", array={"elements": 16, "spacing": 0.5})

    def __init__(self, study: Study | str = "steered-null-30") -> None:
        self._badge = Note("Is this mask possible? Checking…")
        self._bounding = Latest(lambda why: self._badge.say(f"No answer: {why}"), delay=0.25)
        self._bounded: Any = None
        self._beam = menu("Beam", "The beam whose mask and pattern are shown", ["main"])
        super().__init__(study, ROWS)
        draft = self._draft
        mask_forms.draggable_masks(draft, self._view, {"pattern": self._mask_path})
        self._view.on_first_paint = self._update_badge
        self._remembered["Beam"] = self._beam
        sections = {
            "Swarm": forms.swarm_controls(draft),
            "Type the mask": mask_forms.corner_boxes(draft, self._mask_path),
            "Weights and cost": self._weight_controls(),
            "Classical designs": self._classics(),
            **self._real_world({"Mask…": self._mask_path}, frequency=True),
            "Study file": forms.study_box(draft, self._load),
        }
        controls = [*self._array_controls(), *forms.search_controls(draft), *self._goal_controls()]
        self._lay_out(
            [*controls, folded(sections), help_text(mask_forms.GESTURES)],
            beside_player=[self._follow, styled(ui.Box([self._badge]), "sb-badge")],
            under=[self._what_if],
            below=[self._curve, self._trials],
        )

    def _suits(self, study: Study) -> bool:
        return study.kind == "array"

    def _shown_beam(self, study: Study) -> int:
        return min(self._beam.index or 0, len(study.beams()) - 1)

    def _mask_path(self) -> str:
        study = self._draft.study
        return f"beam.{self._shown_beam(study)}.mask" if study.beam else "mask"

    def _array_controls(self) -> list[ui.Widget]:
        draft = self._draft
        count = field("Elements", "How many radiators are in the line")
        spacing = field("Spacing (λ)", "From one element to the next, in wavelengths", step=0.05)

        def show() -> None:  # an uneven array is edited in the study file
            count.disabled = spacing.disabled = bool(draft.get("array.positions"))
            names = tuple(beam.name for beam in draft.study.beams())
            self._beam.layout.display = None if len(names) > 1 else "none"
            if self._beam.options != names:
                self._beam.options, self._beam.index = names, 0

        draft.watch(show)
        return [
            draft.link(self._beam, lambda: self._beam.value, lambda _: draft.change({})),
            draft.bind(count, "array.elements", lambda: len(draft.get("array.positions", []))),
            draft.bind(spacing, "array.spacing", lambda: draft.study.line().spacing or 0),
            self._element_menu(),
        ]

    def _weight_controls(self) -> list[ui.Widget]:
        vary = {
            "amplitude and phase": "complex",
            "amplitude only": "amplitude",
            "phase only": "phase",
        }
        costs = {
            "dB (Lanza)": "db",
            "dB squared (Arce)": "db-squared",
            "linear (Arce)": "linear",
            "area (Chaker)": "area",
        }
        symmetry = menu("Symmetry", "Ties the two halves together", ["none", "mirror", "conjugate"])
        draft = self._draft
        return [
            draft.bind(menu("Vary", "What the search may change", vary), "weights.vary"),
            draft.bind(symmetry, "weights.symmetry"),
            draft.bind(
                menu("Cost", "How excursions from the mask add up", costs), "search.cost", "db"
            ),
        ]

    def _classics(self) -> list[ui.Widget]:
        taper = menu("Taper", "A design from a formula, with no search", list(CLASSICS))
        level = field("Side lobes (dB)", "For Dolph-Chebyshev and Taylor", -25, step=1.0)

        def pin() -> None:
            with self._errors.catching():
                study, kind = self._draft.checked(), CLASSICS[taper.value]
                mask, design = (
                    cut_mask(study, self._shown_beam(study)),
                    dict[str, Any](taper=kind),
                )
                if kind != "woodward-lawson":
                    design["steer_deg"] = float(from_u(mask.aim_cosine, mask.angle))
                if kind in ("chebyshev", "taylor"):
                    design["sidelobe_db"] = level.value
                self._pin(judged(study, design), taper.value)

        return [taper, level, row(button("Pin this taper", "Steer it to the mask and pin it", pin))]

    def _element_at(self, panel: str, x: float, y: float) -> int | None:
        return int(abs(self.study.line().x - x).argmin()) if panel == "array" else None

    def _edited(self, grip: object = None) -> None:
        super()._edited(grip)
        self._update_badge()

    def _update_badge(self) -> None:
        study = self._draft.study
        question: Any = (study.array, study.element, study.mask, study.restricted)
        question = (*question, study.beam) if self._draft.valid else None
        if question == self._bounded:
            return
        self._bounded = question
        self._bounding.cancel()
        self._badge.say("Is this mask possible? Checking…" if question else "")

        def work(tick: Callable[[], None]) -> Bound:
            return bound(study, progress=tick)

        def show(found: Bound) -> None:
            self._badge.say(f"Mask {found}", {True: "good", False: "bad", None: ""}[found.possible])

        if question:
            self._bounding.request(work, show)

    def _draw(self, run: Run) -> dict[str, Plot]:
        problem = cast(MaskProblem, run.problem)
        beam = self._shown_beam(run.study)
        array, mask, code = problem.array, problem.masks[beam], problem.encoding
        assert isinstance(mask, CutMask)
        beams, what_if, pins = self._weights(run), self._outcome(run), []
        weights, angles = beams[beam], display_angles(array, mask)
        for other, table in zip(beams, run.study.beams(), strict=True):
            if table.name != run.study.beams()[beam].name:
                level = pattern_db(array, mask, other, angles)
                pins.append(marks.line(angles, level, palette.SWARM, table.name, width=1))
        if what_if:
            angles = display_angles(what_if.far_field.scan.array, mask)
            level = what_if.far_field.level_db(mask.at(angles)) + what_if.offset_db
            pins.append(marks.line(angles, level, palette.BEST, "what if"))
        for (name, pin), color in zip(self._pins.items(), palette.OTHERS, strict=False):
            pinned = pin.study.line()
            angles = display_angles(pinned, mask)
            level = pin.far_field(self._shown_beam(pin.study)).level_db(mask.at(angles))
            pins.append(marks.line(angles, level, color, name.split(":")[0], width=1.2))
        variables = {
            "complex": "Amplitudes, then phases",
            "amplitude": "Amplitudes",
            "phase": "Phases",
        }
        return {
            "pattern": pattern_plot(array, mask, weights, pins, draw_mask=False),
            "convergence": self._convergence(run),
            "array": elements.line_plot(array, weights, self._failed(run)),
            "amplitude": elements.amplitude_plot(weights),
            "phase": elements.phase_plot(weights, what_if.far_field.weights if what_if else None),
            "swarm": swarm_plot(
                run.optimiser.points,
                run.position if run.iteration else None,
                code.lower,
                code.upper,
                variables[run.study.weights.vary],
            ),
        }
