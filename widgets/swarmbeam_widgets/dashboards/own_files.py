"""Uploads of a user's own element, mask, weights and positions, each with a preview."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui
import numpy as np

from swarmbeam import InputError, Study
from swarmbeam.arrays.directions import from_theta_phi
from swarmbeam.arrays.elements import TOTAL, Measured
from swarmbeam.arrays.units import to_db
from swarmbeam.files.corners import pieces
from swarmbeam.study import linked
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.plots.linear import LEVEL_LABEL
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import Note, button, help_text, row
from swarmbeam_widgets.ui.transfer import Upload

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
        self._hide, self.preview = row(hide), ui.VBox()

        def mask(label: str, path: Callable[[], str]) -> Upload:
            return Upload(label, TABLES, lambda *file: self._mask(path(), *file), self.errors)

        uploads = [
            Upload("Element…", f".ffd,.msi,.pln,.ant,{TABLES}", self._element, self.errors),
            *(mask(*entry) for entry in masks.items()),
            Upload("Weights…", TABLES, self._weights, self.errors),
            Upload("Positions…", TABLES, self._positions, self.errors),
            button("No weights", "Drop the given weights", lambda: draft.set("design", None)),
        ]
        formats = "Elements: HFSS, CST, MSI or CSV. The others: CSV or .xlsx, with a header row."
        self.controls = [help_text(formats), row(*uploads), self.preview]

    def _preview(self, text: str, plot: marks.Plot | None = None) -> None:
        self.note.say(text)
        shown = [self.note, self.view, self._hide] if plot else [self.note, self._hide]
        self.preview.children = shown if text else []
        if plot:
            self.view.show(Frame({"cuts": plot}))

    def _swap(self, name: str, **tables: Any) -> None:
        """Replace whole tables of the study."""
        study = self._draft.checked().to_dict() | tables
        try:
            self._accept(Study(**{key: table for key, table in study.items() if table is not None}))
        except InputError as error:
            raise InputError(f"{name} does not fit this study: {error}") from None

    def _element(self, data: bytes, name: str) -> None:
        upload = linked.Upload.of(data, name)
        pattern = linked.pattern_at(upload, self._draft.study.frequency_ghz)
        self._swap(name, element={"path": upload})
        facts = (f"{label}: {text}" for label, text in pattern.rows())
        self._preview(f"{name} · " + " · ".join(facts), _cuts(Measured(pattern.lookup)))

    def _mask(self, path: str, data: bytes, name: str) -> None:
        draft = self._draft
        mask = (linked.cut_in if draft.study.kind == "planar" else linked.mask_in)(data, name)
        if draft.study.kind == "planar":
            draft.change({"mask": dict.fromkeys(("angle", "upper", "lower"))})
        draft.set(path, mask)
        upper, lower = (sum(map(len, pieces(mask[limit]))) for limit in ("upper", "lower"))
        origin = "the array's axis" if mask.get("angle") == "axis" else "broadside"
        self._preview(
            f"{name}: {upper} upper and {lower} lower corners, with angles from {origin}."
        )

    def _weights(self, data: bytes, name: str) -> None:
        design = linked.weights_in(data, name, self._draft.get("array"))
        self._swap(name, design=design)
        self._preview(f"{name}: {len(design['amplitudes'])} weights, on show until you press Play.")

    def _positions(self, data: bytes, name: str) -> None:
        study = self._draft.study
        array = linked.positions_in(data, name, study.frequency_ghz)
        if linked.is_planar(array) != (study.kind == "planar"):
            why = "only x varies" if study.kind == "planar" else "y or z varies"
            other = "workbench" if study.kind == "planar" else "sector designer"
            raise InputError(f"{name}: {why}, so these positions are for the {other}")
        self._swap(name, array=array, design=None, weights=None)
        places = np.array(array["positions"])
        size = " × ".join(f"{side:.4g}" for side in np.atleast_1d(np.ptp(places, axis=0)))
        self._preview(f"{name}: {len(places)} elements over {size} wavelengths.")


def _cuts(element: Measured) -> marks.Plot:
    degrees = np.linspace(-180, 180, 721)
    planes = {"xz plane": from_theta_phi(degrees, 0), "yz plane": from_theta_phi(degrees, 90)}
    drawn = [
        marks.line(degrees, to_db(element.powers(vectors)[TOTAL]), color, name)
        for (name, vectors), color in zip(planes.items(), palette.SERIES, strict=False)
    ]
    x = marks.axis("Angle from +z (°)", -180, 180, step=30)
    return marks.plot("The element, as read", x, marks.axis(LEVEL_LABEL, -40, 2), drawn)
