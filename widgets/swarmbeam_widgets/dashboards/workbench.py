"""The workbench: draw a mask for a line or a ring, and watch a swarm meet it."""

from collections.abc import Callable
from typing import Any, cast

import ipywidgets as ui
import numpy as np

from swarmbeam import Bound, Study
from swarmbeam.arrays.circle_mask import CircleMask
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.units import from_u
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.runs.bound import find_bound
from swarmbeam.runs.run import Run
from swarmbeam_widgets.apps.kept_design import judged
from swarmbeam_widgets.dashboards import forms, mask_forms
from swarmbeam_widgets.dashboards.array_dashboard import ArrayDashboard
from swarmbeam_widgets.dashboards.layout_forms import layout_controls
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
ROUND_ROWS = {
    "pattern pattern pattern pattern pattern array array array": 390,
    "amplitude amplitude phase phase convergence convergence swarm swarm": 160,
}
CLASSICS = {
    "Uniform": "uniform",
    "Dolph-Chebyshev": "chebyshev",
    "Taylor": "taylor",
    "Woodward-Lawson": "woodward-lawson",
}


def _is_line(study: Study) -> bool:
    return study.kind == "array"


def _classics_for(study: Study) -> tuple[str, ...]:
    """The tapers are formulas for a line, and Woodward-Lawson samples a mask by u."""
    if not _is_line(study):
        return ("Uniform",)
    by_phi = isinstance(cut_mask(study), CircleMask)
    return tuple(name for name in CLASSICS if not (by_phi and name == "Woodward-Lawson"))


class Workbench(ArrayDashboard):
    """`study` is a Study, a study file or the name of a built-in case."""

    page = "workbench"
    takes = "a linear array with masks, or any array with masks by φ"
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
            below=[self._ports, self._curve, self._trials],
        )

    def _suits(self, study: Study) -> bool:
        return study.on_a_cut

    def _shown_beam(self, study: Study) -> int:
        return min(self._beam.index or 0, len(study.beams()) - 1)

    def _mask_path(self) -> str:
        study = self._draft.study
        return f"beam.{self._shown_beam(study)}.mask" if study.beam else "mask"

    def _array_controls(self) -> list[ui.Widget]:
        draft = self._draft

        def show() -> None:
            self._view.arrange(ROWS if _is_line(draft.study) else ROUND_ROWS)
            names = tuple(beam.name for beam in draft.study.beams())
            self._beam.layout.display = None if len(names) > 1 else "none"
            if self._beam.options != names:
                self._beam.options, self._beam.index = names, 0

        draft.watch(show)
        return [
            draft.link(self._beam, lambda: self._beam.value, lambda _: draft.change({})),
            *layout_controls(draft),
            *self._element_controls(),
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
        draft, cost = self._draft, menu("Cost", "How excursions from the mask add up", costs)

        def offer_own_cost() -> None:
            own = draft.get("search.cost", "db")
            if own not in cost.options.values():
                cost.options = costs | {str(own): own}

        draft.watch(offer_own_cost)
        return [
            draft.bind(menu("Vary", "What the search may change", vary), "weights.vary"),
            draft.bind(symmetry, "weights.symmetry"),
            draft.bind(cost, "search.cost", "db"),
        ]

    def _classics(self) -> list[ui.Widget]:
        taper = menu("Taper", "A design from a formula, with no search", list(CLASSICS))
        level = field("Side lobes (dB)", "For Dolph-Chebyshev and Taylor", -25, step=1.0)

        def offer() -> None:
            if taper.options != (names := _classics_for(self.study)):
                taper.options, taper.index = names, 0
            level.layout.display = None if "Taylor" in names else "none"

        self._draft.watch(offer)

        def pin() -> None:
            with self._errors.catching():
                study, kind = self._draft.checked(), CLASSICS[taper.value]
                mask, design = (
                    cut_mask(study, self._shown_beam(study)),
                    dict[str, Any](taper=kind),
                )
                if isinstance(mask, CircleMask):
                    design["steer_deg"] = mask.aim_deg
                elif kind != "woodward-lawson":
                    design["steer_deg"] = float(from_u(mask.aim_cosine, mask.angle))
                if kind in ("chebyshev", "taylor"):
                    design["sidelobe_db"] = level.value
                self._pin(judged(study, design), taper.value)

        return [taper, level, row(button("Pin this taper", "Steer it to the mask and pin it", pin))]

    def _element_at(self, panel: str, x: float, y: float) -> int | None:
        if panel != "array":
            return None
        array = self.study.radiators()
        return int(np.hypot(array.x - x, 0 if _is_line(self.study) else array.y - y).argmin())

    def _edited(self, grip: object = None) -> None:
        super()._edited(grip)
        self._update_badge()

    def _update_badge(self) -> None:
        study = self._draft.study
        question: Any = (study.array, study.element, study.mask, study.restricted)
        band = study.search.band and (study.hardware, study.frequency_ghz)
        question = (*question, study.beam, study.ports, band) if self._draft.valid else None
        if question == self._bounded:
            return
        self._bounded = question
        self._bounding.cancel()
        self._badge.say("Is this mask possible? Checking…" if question else "")

        def work(tick: Callable[[], None]) -> Bound:
            return find_bound(study, tick)

        def show(found: Bound) -> None:
            promised = "" if found.restricted else "good"  # restricted weights may fall short
            self._badge.say(
                f"Mask {found}", {True: promised, False: "bad", None: ""}[found.possible]
            )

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
            pinned = pin.far_field(self._shown_beam(pin.study))
            if pinned.scan.mask.region != mask.region:  # it is of another plane
                continue
            angles = display_angles(pinned.scan.array, mask)
            level = pinned.level_db(mask.at(angles))
            pins.append(marks.line(angles, level, color, name.split(":")[0], width=1.2))
        variables = {
            "complex": "Amplitudes, then phases",
            "amplitude": "Amplitudes",
            "phase": "Phases",
        }
        steered = what_if.far_field.weights if what_if else None
        band = self._band_patterns(run, beam)
        array_plot = elements.line_plot if _is_line(run.study) else elements.plan_plot
        return {
            "pattern": pattern_plot(array, mask, weights, pins, draw_mask=False, band=band),
            "convergence": self._convergence(run),
            "array": array_plot(array, weights, self._failed(run)),
            "amplitude": elements.amplitude_plot(weights, steered),
            "phase": elements.phase_plot(weights, steered),
            "swarm": swarm_plot(
                run.optimiser.points,
                run.position if run.iteration else None,
                code.lower,
                code.upper,
                variables[run.study.weights.vary],
            ),
        }
