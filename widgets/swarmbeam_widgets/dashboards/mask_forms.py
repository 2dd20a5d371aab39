"""A dashboard's masks, to drag or to type."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui

from swarmbeam import InputError, Study
from swarmbeam.arrays.circle_mask import CircleMask
from swarmbeam.arrays.directions import from_elevation_azimuth, from_theta_phi
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.shapes import SHAPES, Aperture, Limits, with_shape
from swarmbeam.files.corners import as_limit, format_corners, parse_corners, pieces
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.page import help_text
from swarmbeam_widgets.ui.text_area import TextArea

LIMITS = ("upper", "lower")
GESTURES = (
    "Drag a corner or an edge of the mask, or slide a whole beam or notch by its ◂▸; hold Shift "
    "for fine steps. Double-click an edge to add a corner, and a corner to remove it. By keyboard: "
    "Tab to a grip, then arrows, + or Delete. Elsewhere on a plot, click for a marker and drag to "
    "zoom; ⋯ has more."
)


def corner_boxes(draft: Draft, path: Callable[[], str]) -> list[ui.Widget]:
    """The limits of the mask at `path()`, to type or to paste from a spreadsheet."""

    def box(limit: str) -> ui.Widget:
        def write(text: str) -> None:
            draft.set(f"{path()}.{limit}", parse_corners(text, f"{limit} limit"))

        rows = 7 if limit == "upper" else 4
        area = TextArea(limit.title(), f"The corners of the {limit} limit", rows)
        return draft.link(area, lambda: format_corners(draft.get(f"{path()}.{limit}", [])), write)

    rule = "One corner on a line: angle, dB. An empty line starts a new piece. Click away to apply."
    return [help_text(rule), *map(box, LIMITS)]


def aperture_on(study: Study, path: str, mask: CutMask, degrees: float) -> Aperture:
    """The array as the cut at `path` sees it, for a beam at this angle."""
    array = study.layout.places() if study.layout else study.radiators()
    is_azimuth = path == "mask.azimuth"
    if not isinstance(mask, CircleMask):
        return Aperture.of(array, side=int(is_azimuth))
    sideways = (
        from_elevation_azimuth(0, degrees + 90) if is_azimuth else from_theta_phi(90, degrees + 90)
    )
    return Aperture.across(array, sideways)


def cut_at(draft: Draft, path: str) -> CutMask:
    """The mask at `path`, as it has been entered."""
    upper, lower = (pieces(draft.get(f"{path}.{limit}", [])) for limit in LIMITS)
    angle = draft.get(f"{path}.angle", "broadside")
    behind = any(abs(corner[0]) > 90 for piece in upper + lower for corner in piece)
    if angle == "phi" or (path == "mask.azimuth" and behind):
        return CircleMask(upper, lower)
    return CutMask(upper, lower, angle)


def as_table(limits: Limits) -> dict[str, Any]:
    return {limit: as_limit(limits[limit]) for limit in LIMITS}


def draggable_masks(draft: Draft, view: LiveView, paths: dict[str, Callable[[], str]]) -> None:
    """Let the user drag, on each panel named in `paths`, the mask at that panel's path.

    While a path is empty, its panel has no editor.
    """

    def limits(panel: str) -> dict[str, Any]:
        return {limit: pieces(draft.get(f"{paths[panel]()}.{limit}", [])) for limit in LIMITS}

    def show() -> None:
        view.masks = {panel: limits(panel) for panel in paths if paths[panel]()}

    def dragged(panel: str, mask: dict[str, Any]) -> None:
        draft.set(paths[panel](), as_table(mask))

    def add_shape(panel: str, shape: str, degrees: float, db: float) -> None:
        path = paths[panel]()
        try:
            mask = cut_at(draft, path)
            aperture = aperture_on(draft.study, path, mask, degrees)
            shaped = with_shape(mask, shape, degrees, db, aperture)
        except InputError as error:
            view.say(f"No {shape} was added: {error}.", "bad")
            return
        table = as_table(shaped)
        # A panel's limits stop at its floor, which would fill in a deeper notch.
        deepest = min(level for piece in shaped["upper"] for _, level in piece)
        if shape == "notch" and deepest < draft.get("mask.floor_db", deepest):
            draft.set("mask", {path.removeprefix("mask."): table, "floor_db": deepest})
        else:
            draft.set(path, table)

    view.shapes = list(SHAPES)
    draft.watch(show)
    view.on_edit, view.on_shape = dragged, add_shape
