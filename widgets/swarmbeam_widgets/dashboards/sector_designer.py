"""The sector designer: a base-station panel, from a planner's numbers to its weights."""

from functools import partial
from typing import Any, cast

import ipywidgets as ui
import numpy as np

from swarmbeam import InputError, Result, Study, load_study
from swarmbeam.arrays.sector import sector_mask
from swarmbeam.arrays.units import WAVELENGTH_MM_AT_1_GHZ
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.array import PanelTable
from swarmbeam_widgets.dashboards import forms, mask_forms
from swarmbeam_widgets.dashboards.array_dashboard import ArrayDashboard
from swarmbeam_widgets.plots import elements
from swarmbeam_widgets.plots.beside_table import surface_figure
from swarmbeam_widgets.plots.planar import CUTS, Sky
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import field, folded, help_text, menu

USUAL_GHZ = 3.5
COVERAGE = {
    "width": ("Sector (°)", "The width that is served, in azimuth", 60.0, 5.0),
    "tilt": ("Tilt (°)", "How far below the horizon the beam is strongest", 6.0, 0.5),
    "mast": ("Mast (m)", "The panel's height above the users", 30.0, 5.0),
    "nearest": ("Nearest (m)", "Where the coverage begins, along the ground", 60.0, 10.0),
    "farthest": ("Farthest (m)", "Where the coverage ends", 600.0, 50.0),
    "sidelobes": ("Side lobes (dB)", "The most that may go anywhere else", -20.0, 1.0),
}
SUBARRAYS = {"none": (1, 1), "2 × 1": (2, 1), "1 × 2": (1, 2), "2 × 2": (2, 2), "4 × 1": (4, 1)}


def _mask(study: Study, coverage: dict[str, float]) -> dict[str, Any]:
    panel = study.table_as(PanelTable)
    height, width = panel.build().size[:2] + 0.45
    grouped = (panel.subarray or [1, 1])[1] > 1
    return sector_mask((height, width), **coverage, shoulders=grouped)


def _usual_sector() -> Study:
    """For the most EIRP: the most gain would leave most of its amplifiers nearly idle."""
    panel = load_study("wimax-16x16-subarrays").replace(
        title="My sector", source=None, frequency_ghz=USUAL_GHZ, search={"goal": "eirp"}
    )
    return panel.replace(mask=_mask(panel, {key: spec[2] for key, spec in COVERAGE.items()}))


class SectorDesigner(ArrayDashboard):
    """`study` is a Study, a study file or the name of a built-in case."""

    page = "sector"
    takes = "a planar array with one mask"
    steering = ("Tilt by (°)", "Pan by (°)")

    def __init__(self, study: Study | str | None = None) -> None:
        self._skies: dict[int, tuple[Result, Sky]] = {}
        rows = {"elevation elevation azimuth azimuth": 275, "map amplitude phase convergence": 240}
        super().__init__(study or _usual_sector(), rows)
        draft, paths = self._draft, {cut: partial("mask.{}".format, cut) for cut in CUTS}
        mask_forms.draggable_masks(draft, self._view, dict(paths))
        self._coverage = {key: field(*spec) for key, spec in COVERAGE.items()}
        for control in self._coverage.values():
            draft.link(control, partial(getattr, control, "value"), lambda _: self._draw_mask())
        self._remembered |= self._coverage
        self._figures.draw = surface_figure
        sections = {
            "Spacing": self._spacing_controls(),
            "Search": forms.search_controls(draft) + forms.swarm_controls(draft),
            **{
                f"Type the {cut} mask": mask_forms.corner_boxes(draft, path)
                for cut, path in paths.items()
            },
            **self._real_world({f"{cut.title()} mask…": path for cut, path in paths.items()}),
            "Study file": forms.study_box(draft, self._load),
        }
        note = help_text("These draw the mask afresh:")
        controls = [*self._panel_controls(), note, *self._coverage.values(), *self._goal_controls()]
        self._lay_out(
            [*controls, folded(sections), help_text(mask_forms.GESTURES)],
            beside_player=[self._follow],
            under=[self._what_if],
            below=[self._curve, self._trials],
        )

    def _suits(self, study: Study) -> bool:
        return study.kind == "planar" and not study.beam

    def _planned(self, study: Study) -> dict[str, Any]:
        return _mask(study, {key: control.value for key, control in self._coverage.items()})

    def _draw_mask(self) -> None:
        by_theta = dict.fromkeys(("angle", "upper", "lower"))
        mask = by_theta | self._planned(self._draft.study)
        self._draft.forgive(*self._coverage.values())
        self._draft.change({"mask": mask})

    def _change_panel(self, changes: dict[str, Any]) -> None:
        """A mask that was drawn from the settings, and not dragged since, follows the panel."""
        study = self._draft.study
        try:
            if study == study.replace(mask=self._planned(study)):
                changes = changes | {"mask": self._planned(study.replace(**changes))}
        except InputError:  # the draft says what is wrong
            pass
        self._draft.change(changes)

    def _wavelength_mm(self) -> float:
        return WAVELENGTH_MM_AT_1_GHZ / self._draft.get("frequency_ghz", USUAL_GHZ)

    def _side(self, control: Any, key: str, side: int, usual: Any, unit: Any = lambda: 1) -> Any:
        """Tie a control to one entry of a pair such as array.elements."""

        def write(value: float) -> None:
            pair = list(self._draft.get(f"array.{key}", usual))
            pair[side] = value if key == "elements" else value / unit()
            self._change_panel({"array": {key: pair}})

        def read() -> float:
            control.disabled = bool(self._draft.get("array.positions"))
            return round(self._draft.get(f"array.{key}", usual)[side] * unit(), 3)

        return self._draft.link(control, read, write)

    def _panel_controls(self) -> list[ui.Widget]:
        draft, size = self._draft, help_text("")
        frequency = field("Frequency (GHz)", "The panel keeps its size in millimetres", step=0.1)
        groups = menu("Subarrays", "Rows × columns that share one feed", SUBARRAYS)

        def retune(ghz: float) -> None:
            if not 0.01 <= ghz <= 1000:
                raise InputError("the frequency should be from 0.01 to 1,000 GHz")
            scale = ghz / draft.get("frequency_ghz", USUAL_GHZ)
            key = "positions" if draft.get("array.positions") else "spacing"
            lengths = (scale * np.array(draft.get(f"array.{key}", [0.5, 0.5]))).round(6).tolist()
            self._change_panel({"frequency_ghz": ghz, "array": {key: lengths}})

        def regroup(pair: tuple[int, int]) -> None:
            self._change_panel({"array": {"subarray": list(pair) if max(pair) > 1 else None}})

        def read_groups() -> tuple[int, ...]:
            rows, columns = draft.get("array.subarray", (1, 1))
            if (rows, columns) not in groups.options.values():
                groups.options = SUBARRAYS | {f"{rows} × {columns}": (rows, columns)}
            height, width = draft.study.radiators().size[:2] * self._wavelength_mm()
            size.value = help_text(
                f"{height:.0f} mm high and {width:.0f} mm wide, centre to centre"
            ).value
            return rows, columns

        return [
            draft.link(frequency, lambda: draft.get("frequency_ghz", USUAL_GHZ), retune),
            self._side(field("Rows", "Elements from top to bottom"), "elements", 0, [0, 0]),
            self._side(field("Columns", "Elements from side to side"), "elements", 1, [0, 0]),
            draft.link(groups, read_groups, regroup),
            size,
            self._element_menu(),
        ]

    def _spacing_controls(self) -> list[ui.Widget]:
        return [
            self._side(
                field(f"{name} (mm)", tip, step=0.5),
                "spacing",
                side,
                [0.5, 0.5],
                self._wavelength_mm,
            )
            for side, (name, tip) in enumerate(
                [("Down", "Between rows"), ("Across", "Between columns")]
            )
        ]

    def _element_at(self, panel: str, x: float, y: float) -> int | None:
        if panel not in ("amplitude", "phase"):
            return None
        return elements.Face.of(self.study).nearest(x, y)

    def _draw(self, run: Run) -> dict[str, Plot]:
        problem, weights = cast(MaskProblem, run.problem), self._weights(run)
        sky, what_if, plots = Sky(problem.far_fields(weights)[0]), self._outcome(run), {}
        pins, known = dict(self._pins), self._skies
        self._skies = {id(pin): known.get(id(pin)) or (pin, Sky.of(pin)) for pin in pins.values()}
        moved = Sky(what_if.far_field) if what_if else sky
        if what_if:
            moved.through = what_if.far_field.front_peak.direction
        for cut in CUTS:
            (angles, vectors), behind = sky.path(cut), []
            for (name, pin), color in zip(pins.items(), palette.OTHERS, strict=False):
                level = self._skies[id(pin)][1].level(vectors)
                behind.append(marks.line(angles, level, color, name.split(":")[0], width=1.2))
            if what_if:  # cut through its own peak, which the design's cuts would miss
                angles, vectors = moved.path(cut)
                level = moved.level(vectors) + what_if.offset_db
                behind.append(marks.line(angles, level, palette.BEST, "what if"))
            plots[cut] = sky.cut_plot(cut, behind, dragged=True)
        plots["map"] = moved.map_plot("What if") if what_if else sky.map_plot()
        plots |= elements.panel_plots(elements.Face.of(run.study), weights[0], self._failed(run))
        return plots | {"convergence": self._convergence(run)}
