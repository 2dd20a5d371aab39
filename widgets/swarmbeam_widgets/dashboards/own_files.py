"""Uploads of a user's own element, ports, mask, weights and positions, each with a preview."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as ui
import numpy as np

from swarmbeam import InputError, Study
from swarmbeam.arrays.directions import from_theta_phi
from swarmbeam.arrays.elements import TOTAL, Measured
from swarmbeam.arrays.own_patterns import Ports
from swarmbeam.arrays.units import to_db
from swarmbeam.files import bundle, patterns
from swarmbeam.files.corners import pieces
from swarmbeam.files.masks import parse_mask
from swarmbeam.files.reading import Reading
from swarmbeam.study import linked
from swarmbeam.study.file_warnings import file_warnings
from swarmbeam.study.port_patterns import UnclearOrigin
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.dashboards.port_upload import ORIGINS, PortUpload
from swarmbeam_widgets.dashboards.table_choices import (
    POSITION_MENUS,
    Menus,
    TableChoices,
    element_menus,
)
from swarmbeam_widgets.plots.linear import LEVEL_LABEL
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import Note, button, field, help_text, row, styled, warning_lines
from swarmbeam_widgets.ui.transfer import MOST_BYTES, File, Upload, Uploads

TABLES = ".csv,.tsv,.txt,.xlsx"


class OwnFiles:
    """`masks` has the path of each mask in the draft, by its button's label.

    `accept` takes a study, or refuses it and changes nothing.
    """

    def __init__(
        self,
        draft: Draft,
        masks: dict[str, Callable[[], str]],
        accept: Callable[[Study], None],
        errors: Note,
    ) -> None:
        self._draft, self._accept = draft, accept
        self.errors, self.note, self.view = errors, Note(), LiveView({"cuts": 180})
        hide = button("Hide", "Put this preview away", lambda: self._preview(""))
        self._hide, self.preview = row(hide), styled(ui.VBox(), "sb-no-status")
        self.warnings = Note()
        self._choices: TableChoices | None = None
        self._table: str | None = None
        """The element's table that the choices are for."""
        draft.watch(self._follow_study)

        def mask(label: str, path: Callable[[], str]) -> Upload:
            return Upload(label, TABLES, lambda *file: self._mask(path(), *file), self.errors)

        uploads = [
            Upload("Element…", ",".join(patterns.suffixes()), self._element, self.errors),
            *(mask(*entry) for entry in masks.items()),
            Upload("Weights…", TABLES, self._weights, self.errors),
            Upload("Positions…", TABLES, self._positions, self.errors),
            button("No weights", "Drop the given weights", lambda: draft.set("design", None)),
        ]
        formats = (
            f"Elements: {patterns.titles()}, CST ASCII or a table. "
            "The others: CSV or .xlsx, with a header row."
        )
        self.controls = [help_text(formats), row(*uploads), *self._port_controls(), self.preview]

    def _port_controls(self) -> list[ui.Widget]:
        draft = self._draft
        upload = Uploads("Ports…", "", self._ports, self.errors)
        upload.help = (
            f"Up to {bundle.MAX_FILES} files and {MOST_BYTES >> 20} MB, "
            f"or {bundle.MAX_BYTES >> 20} MB once unzipped"
        )
        drop = button("No Touchstone", "Drop the Touchstone file", lambda: draft.set("ports", None))
        swr = field("Most active SWR", "The search holds every port to it; 0 for none", step=0.1)
        key = "ports.max_active_swr"

        def limit(most: float) -> None:
            nothing_left = not most and not draft.get("ports.path")
            draft.set("ports", None if nothing_left else {"max_active_swr": most or None})

        draft.link(swr, lambda: draft.get(key, 0), limit)

        def show() -> None:
            drop.layout.display = None if draft.get("ports.path") else "none"
            swr.layout.display = None if draft.get("ports") or draft.study.has_match else "none"

        draft.watch(show)
        files = (
            "Coupled ports: a pattern for each, HFSS's element list, a Touchstone file. "
            "Pick them together, or as a zip."
        )
        return [help_text(files), row(upload, drop), swr]

    def _preview(
        self, text: str, plot: marks.Plot | None = None, choices: TableChoices | None = None
    ) -> None:
        self.note.say(text)
        self._choices = choices
        self._warn()
        shown = [choices, self.view if plot else None, self.warnings, self.note, self._hide]
        self.preview.children = [part for part in shown if part] if text else []
        if plot:
            self.view.show(Frame({"cuts": plot}))

    def _warn(self) -> None:
        self.warnings.say(warning_lines(file_warnings(self._draft.study)), "warning")

    def _with_choices(
        self, menus: Menus, take: Callable[[dict[str, Any], TableChoices], None]
    ) -> None:
        """Take a table as it is headed, and again whenever a choice changes."""

        def attempt(keys: dict[str, Any]) -> None:
            try:
                take(keys, choices)
            except InputError as error:
                # The menus stay, since one of them may be the mend.
                self._choices = choices
                self.note.say(str(error), "bad")
                self.preview.children = [choices, self.note, self._hide]
                raise

        def again(keys: dict[str, Any]) -> None:
            with self.errors.catching():
                attempt(keys)

        choices = TableChoices(menus, again)
        attempt({})

    def _follow_study(self) -> None:
        """An undo may bring back another reading of the table on show."""
        element = self._draft.study.element
        if self._choices and self._table and element.path == self._table:
            self._choices.show(element.reading.given())
            self._show_element(self._choices)
        elif self.warnings in self.preview.children:
            self._warn()

    def _changed(self, **tables: Any) -> Study:
        """The study with whole tables replaced."""
        study = self._draft.checked().to_dict() | tables
        return Study(**{key: table for key, table in study.items() if table is not None})

    def _swap(self, name: str, **tables: Any) -> None:
        self._draft.checked()
        try:
            study = self._changed(**tables)
            study.check_files()
            self._accept(study)
        except UnclearOrigin:
            raise
        except InputError as error:
            raise InputError(f"{name} does not fit this study: {error}") from None

    def _ports(self, files: list[File]) -> None:
        upload = PortUpload(files)
        # Even if they do not fit this study, a study file that is opened next may name them.
        self._draft.hold(upload.patterns)
        self._draft.hold(upload.networks)
        self._take_ports(upload)

    def _take_ports(self, upload: PortUpload, origin: str | None = None) -> None:
        tables = upload.tables(self._draft.checked())
        if "positions" in tables.get("array", {}):
            self._check_layout(tables["array"], "the element list")
        if origin:
            tables["element"]["phase_origin"] = origin
        try:
            self._swap("this upload", **tables)
        except UnclearOrigin:
            self._ask_for_origin(upload)
            return
        study = self._draft.study
        self._preview(upload.describe(study), _port_cuts(study) if upload.patterns else None)

    def _ask_for_origin(self, upload: PortUpload) -> None:
        def answer(origin: str) -> None:
            with self.errors.catching():
                self._take_ports(upload, origin)

        self._preview(
            "Where do the phases in these files count from? The data do not say clearly, so check "
            "too that the array's positions are right, and in the order of the files."
        )
        labels = {"element": "Each element", "array": "One point"}
        choices = [
            button(label, f"From {ORIGINS[origin]}", partial(answer, origin))
            for origin, label in labels.items()
        ]
        self.preview.children = [self.note, row(*choices), self._hide]

    def _element(self, data: bytes, name: str) -> None:
        upload = linked.Upload.of(data, name)

        def take(keys: dict[str, Any], choices: TableChoices | None) -> None:
            # Read first, so that a fault in the file is not blamed on the study.
            linked.pattern_at(upload, self._draft.study.frequency_ghz, Reading(**keys))
            self._table = None
            self._swap(name, element={"path": upload} | keys)
            self._table = upload
            self._show_element(choices)

        self._table = None
        if (columns := patterns.level_columns(data, str(upload))) is None:
            take({}, None)
        else:
            self._with_choices(element_menus(columns), take)

    def _show_element(self, choices: TableChoices | None) -> None:
        study = self._draft.study
        pattern = study.element.pattern(study.frequency_ghz)
        facts = [f"{label}: {text}" for label, text in pattern.rows() if label != "warning"]
        text = "\n".join([str(study.element.path), *facts])
        self._preview(text, _cuts(Measured(pattern.lookup)), choices)

    def _mask(self, path: str, data: bytes, name: str) -> None:
        draft = self._draft
        on_a_cut, region = draft.study.on_a_cut, draft.study.beams()[0].mask.build().region
        if region == "xy cut" or (region, path) == ("sphere", "mask.azimuth"):
            mask = parse_mask(data, name, all_round=True)
        else:
            mask = (linked.mask_in if on_a_cut else linked.cut_in)(data, name)
        if not on_a_cut:
            mask.pop("angle", None)
            draft.change({"mask": dict.fromkeys(("angle", "upper", "lower"))})
        draft.set(path, mask)
        upper, lower = (sum(map(len, pieces(mask[limit]))) for limit in ("upper", "lower"))
        origins = {"axis": "the array's axis", "phi": "the x axis"}
        origin = origins.get(mask.get("angle", ""), "broadside")
        self._preview(
            f"{name}: {upper} upper and {lower} lower corners, with angles from {origin}."
        )

    def _weights(self, data: bytes, name: str) -> None:
        design = linked.weights_in(data, name, self._draft.get("array"))
        self._swap(name, design=design)
        self._preview(f"{name}: {len(design['amplitudes'])} weights, on show until you press Play.")

    def _positions(self, data: bytes, name: str) -> None:
        def take(keys: dict[str, Any], choices: TableChoices) -> None:
            ghz = self._draft.study.centre_ghz
            array = linked.positions_in(data, name, ghz, keys.get("unit"))
            self._check_layout(array, name)
            self._swap(name, array=array, design=None, weights=None)
            places = np.array(array["positions"])
            size = " × ".join(f"{side:.4g}" for side in np.atleast_1d(np.ptp(places, axis=0)))
            self._preview(f"{name}: {len(places)} elements over {size} wavelengths.", None, choices)

        self._table = None
        self._with_choices(POSITION_MENUS, take)

    def _check_layout(self, array: dict[str, Any], name: str) -> None:
        planar = self._draft.study.kind == "planar"
        if linked.is_planar(array) != planar:
            why = "only x varies" if planar else "y or z varies"
            other = "workbench" if planar else "sector designer"
            if planar and self._draft.study.on_a_cut:
                raise InputError(f"{name}: {why}; set the Layout to line first")
            raise InputError(f"{name}: {why}, so these positions are for the {other}")


def _port_cuts(study: Study) -> marks.Plot:
    ports, degrees = study.radiator(), np.linspace(-180, 180, 361)
    assert isinstance(ports, Ports)
    levels = to_db(ports.each_power(from_theta_phi(degrees, 0))[TOTAL])
    lines = {"strongest": levels.max(axis=1), "weakest": levels.min(axis=1)}
    return _cut_plot("The ports, in the xz plane", degrees, lines)


def _cuts(element: Measured) -> marks.Plot:
    degrees = np.linspace(-180, 180, 721)
    planes = {"xz plane": from_theta_phi(degrees, 0), "yz plane": from_theta_phi(degrees, 90)}
    lines = {name: to_db(element.powers(vectors)[TOTAL]) for name, vectors in planes.items()}
    return _cut_plot("The element, as read", degrees, lines)


def _cut_plot(title: str, degrees: np.ndarray, lines: dict[str, np.ndarray]) -> marks.Plot:
    drawn = [
        marks.line(degrees, levels, color, name)
        for (name, levels), color in zip(lines.items(), palette.SERIES, strict=False)
    ]
    x = marks.axis("Angle from +z (°)", -180, 180, step=30)
    return marks.plot(title, x, marks.axis(LEVEL_LABEL, -40, 2), drawn)
