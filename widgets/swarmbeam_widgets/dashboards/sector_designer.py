"""The sector designer: a base-station panel, from a planner's numbers to its weights."""

from contextlib import suppress
from functools import partial
from typing import Any, cast

import ipywidgets as ui
import numpy as np

from swarmbeam import InputError, Result, Study, load_study
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.sector import sector_mask
from swarmbeam.arrays.shapes import all_round, front_half
from swarmbeam.arrays.units import WAVELENGTH_MM_AT_1_GHZ
from swarmbeam.problems.masks.problem import MaskProblem
from swarmbeam.problems.masks.what_if import scaled_lengths
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.shapes import ShapeTable
from swarmbeam_widgets.dashboards import forms, mask_forms
from swarmbeam_widgets.dashboards.array_dashboard import ArrayDashboard
from swarmbeam_widgets.plots import elements
from swarmbeam_widgets.plots.beside_table import surface_figure
from swarmbeam_widgets.plots.planar import CUTS, Sky
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import field, folded, help_text, menu, tick_box

USUAL_GHZ = 3.5
COVERAGE = {
    "width": ("Sector (°)", "The width that is served, in azimuth", 60.0, 5.0),
    "tilt": ("Tilt (°)", "How far below the horizon the beam is strongest", 6.0, 0.5),
    "mast": ("Mast (m)", "The panel's height above the users", 30.0, 5.0),
    "nearest": ("Nearest (m)", "Where the coverage begins, along the ground", 60.0, 10.0),
    "farthest": ("Farthest (m)", "Where the coverage ends", 600.0, 50.0),
    "sidelobes": ("Side lobes (dB)", "The most that may go anywhere else", -20.0, 1.0),
}
BY_THETA = "Type the mask by θ"
SUBARRAYS = {"none": (1, 1), "2 × 1": (2, 1), "1 × 2": (1, 2), "2 × 2": (2, 2), "4 × 1": (4, 1)}


def _is_all_round(study: Study) -> bool:
    return study.mask.build().region == "sphere"


def _mask(study: Study, coverage: dict[str, float]) -> dict[str, Any]:
    """It limits the back too, if the study's own mask does."""
    assert study.array
    height, width = study.array.layout().size[:2] + 0.45
    grouped = np.ravel(study.array.subarray or 1)[-1] > 1
    mask = sector_mask((height, width), **coverage, shoulders=grouped)
    if _is_all_round(study):
        front = CutMask([mask["azimuth"]["upper"]], [mask["azimuth"]["lower"]])
        mask["azimuth"] = mask_forms.as_table(all_round(front))
    return mask


def _spacings(study: Study) -> list[float]:
    """Down and across, in wavelengths, whether the study gives them or leaves them to a shape."""
    array = study.array
    if not (isinstance(array, ShapeTable) and isinstance(array.elements, list)):
        return [0.5, 0.5]
    face = elements.Face.of(study)
    down = np.diff(np.unique(face.up.round(9)))
    across = np.diff(np.sort(face.across[: array.elements[1]]))
    return [round(float(gaps[0]), 6) if len(gaps) else 0.5 for gaps in (down, across)]


def _usual_sector() -> Study:
    """For the most EIRP: the most gain would leave most of its amplifiers nearly idle."""
    panel = load_study("wimax-16x16-subarrays").replace(
        title="My sector", source=None, frequency_ghz=USUAL_GHZ, search={"goal": "eirp"}
    )
    return panel.replace(mask=_mask(panel, {key: spec[2] for key, spec in COVERAGE.items()}))


class SectorDesigner(ArrayDashboard):
    """`study` is a Study, a study file or the name of a built-in case."""

    page = "sector"
    takes = "a planar array with one mask, which is not by φ"
    steering = ("Tilt by (°)", "Pan by (°)")

    def __init__(self, study: Study | str | None = None) -> None:
        self._skies: dict[int, tuple[Result, Sky]] = {}
        rows = {"elevation elevation azimuth azimuth": 275, "map amplitude phase convergence": 240}
        super().__init__(study or _usual_sector(), rows)
        draft, paths = self._draft, {cut: partial("mask.{}".format, cut) for cut in CUTS}
        dragged = {cut: partial(self._dragged_path, cut) for cut in CUTS}
        mask_forms.draggable_masks(draft, self._view, dict(dragged))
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
            BY_THETA: mask_forms.corner_boxes(draft, lambda: "mask"),
            **self._real_world({f"{cut.title()} mask…": path for cut, path in paths.items()}),
            "Study file": forms.study_box(draft, self._load),
        }
        note = help_text("")
        draft.watch(lambda: setattr(note, "value", help_text(self._about_coverage()).value))
        controls = [*self._panel_controls(), note, *self._coverage.values()]
        controls += [self._all_round_box(), *self._goal_controls()]
        self._lay_out(
            [*controls, self._folded(sections), help_text(mask_forms.GESTURES)],
            beside_player=[self._follow],
            under=[self._what_if],
            below=[self._ports, self._curve, self._trials],
        )

    def _suits(self, study: Study) -> bool:
        return study.kind == "planar" and not study.beam and not study.on_a_cut

    def _is_by_theta(self) -> bool:
        """Such a mask is on neither cut, so it is typed and not dragged."""
        return any(self._draft.get(f"mask.{key}") for key in ("angle", "upper", "lower"))

    def _dragged_path(self, cut: str) -> str:
        return "" if self._is_by_theta() else f"mask.{cut}"

    def _folded(self, sections: dict[str, list[ui.Widget]]) -> ui.Accordion:
        """With only those boxes to type a mask in that suit the mask."""
        accordion = folded(sections)
        parts = dict(zip(sections, accordion.children, strict=True))

        def show() -> None:
            unused = [f"Type the {cut} mask" for cut in CUTS] if self._is_by_theta() else [BY_THETA]
            titles = tuple(title for title in parts if title not in unused)
            if titles != accordion.titles:
                opened = accordion.selected_index
                title = None if opened is None else accordion.titles[opened]
                accordion.children, accordion.titles = [parts[each] for each in titles], titles
                accordion.selected_index = titles.index(title) if title in titles else None

        self._draft.watch(show)
        return accordion

    def _all_round_box(self) -> ui.Widget:
        draft = self._draft
        box = tick_box("Limit the back too", "Carry the azimuth mask on to ±180°")

        def read() -> bool:
            box.disabled = self._is_by_theta()
            return _is_all_round(draft.study)

        def write(on: bool) -> None:
            azimuth = mask_forms.cut_at(draft, "mask.azimuth")
            limits = all_round(azimuth) if on and azimuth.span[1] == 90 else front_half(azimuth)
            draft.set("mask.azimuth", mask_forms.as_table(limits))

        return draft.link(box, read, write)

    def _planned(self, study: Study) -> dict[str, Any]:
        return _mask(study, {key: control.value for key, control in self._coverage.items()})

    def _about_coverage(self) -> str:
        with suppress(InputError):
            if self.study == self.study.replace(mask=self._planned(self.study)):
                return "These draw the mask:"
        return "The mask on show was not drawn from these. Changing one draws it afresh:"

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

    def _pair(self, key: str) -> list[Any] | None:
        """The array's elements or its spacing, down and across; None if it has no rows."""
        entered = self._draft.get(f"array.{key}")
        if not isinstance(self._draft.get("array.elements"), list):
            return None
        if isinstance(entered, list):
            return list(entered)
        return _spacings(self._draft.study)

    def _side(self, control: Any, key: str, side: int, unit: Any = lambda: 1) -> Any:
        """Tie a control to one entry of a pair such as array.elements."""

        def write(value: float) -> None:
            if pair := self._pair(key):
                pair[side] = value if key == "elements" else value / unit()
                radius = {"radius": None} if key == "spacing" else {}  # the spacing now sets it
                self._change_panel({"array": {key: pair} | radius})

        def read() -> float:
            pair = self._pair(key)
            control.disabled = pair is None
            return round(pair[side] * unit(), 3) if pair else 0

        return self._draft.link(control, read, write)

    def _panel_controls(self) -> list[ui.Widget]:
        draft, size = self._draft, help_text("")
        frequency = field("Frequency (GHz)", "The panel keeps its size in millimetres", step=0.1)
        groups = menu("Subarrays", "Rows × columns that share one feed", SUBARRAYS)

        def retune(ghz: float) -> None:
            if not 0.01 <= ghz <= 1000:
                raise InputError("the frequency should be from 0.01 to 1,000 GHz")
            scale = ghz / draft.get("frequency_ghz", USUAL_GHZ)
            lengths = scaled_lengths(draft.get("array"), scale, digits=6)
            self._change_panel({"frequency_ghz": ghz, "array": lengths})

        def regroup(pair: tuple[int, int]) -> None:
            self._change_panel({"array": {"subarray": list(pair) if max(pair) > 1 else None}})

        def read_groups() -> tuple[int, ...]:
            rows, columns = draft.get("array.subarray", (1, 1))
            groups.disabled = bool(draft.get("array.shape") or draft.get("array.positions"))
            if (rows, columns) not in groups.options.values():
                groups.options = SUBARRAYS | {f"{rows} × {columns}": (rows, columns)}
            height, width = draft.study.radiators().size[:2] * self._wavelength_mm()
            size.value = help_text(
                f"{height:.0f} mm high and {width:.0f} mm wide, centre to centre"
            ).value
            return rows, columns

        return [
            draft.link(frequency, lambda: draft.get("frequency_ghz", USUAL_GHZ), retune),
            self._side(field("Rows", "Elements from top to bottom"), "elements", 0),
            self._side(
                field("Columns", "Elements from side to side, or round a cylinder"), "elements", 1
            ),
            draft.link(groups, read_groups, regroup),
            size,
            *self._element_controls(),
        ]

    def _spacing_controls(self) -> list[ui.Widget]:
        return [
            self._side(
                field(f"{name} (mm)", tip, step=0.5),
                "spacing",
                side,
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

    def _map(self, run: Run, sky: Sky) -> Plot:
        """Over a band, it is of the frequency with the worst miss, which may lie on neither cut."""
        misses = [] if self._in_flight(run) else self._scene.result().beams[0].misses
        ghz = misses[0].frequency_ghz if misses else None
        if ghz and ghz in sky.band:
            return Sky(sky.band[ghz]).map_plot(f"Every direction at {ghz:.5g} GHz")
        return sky.map_plot()

    def _draw(self, run: Run) -> dict[str, Plot]:
        problem, weights = cast(MaskProblem, run.problem), self._weights(run)
        band = self._band_patterns(run)
        sky, what_if, plots = Sky(problem.far_fields(weights)[0], band), self._outcome(run), {}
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
        plots["map"] = moved.map_plot("What if") if what_if else self._map(run, sky)
        plots |= elements.panel_plots(elements.Face.of(run.study), weights[0], self._failed(run))
        return plots | {"convergence": self._convergence(run)}
