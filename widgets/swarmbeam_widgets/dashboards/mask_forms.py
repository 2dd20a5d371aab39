"""A dashboard's masks, to drag or to type."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui

from swarmbeam import InputError
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.shapes import SHAPES, Aperture, with_shape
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


def draggable_masks(draft: Draft, view: LiveView, paths: dict[str, Callable[[], str]]) -> None:
    """Let the user drag, on each panel named in `paths`, the mask at that panel's path."""

    def limits(panel: str) -> dict[str, Any]:
        return {limit: pieces(draft.get(f"{paths[panel]()}.{limit}", [])) for limit in LIMITS}

    def show() -> None:
        view.masks = {panel: limits(panel) for panel in paths}

    def dragged(panel: str, mask: dict[str, Any]) -> None:
        draft.set(paths[panel](), {limit: as_limit(mask[limit]) for limit in LIMITS})

    def add_shape(panel: str, shape: str, degrees: float, db: float) -> None:
        path = paths[panel]()
        try:
            mask = CutMask(**limits(panel), angle=draft.get(f"{path}.angle", "broadside"))
            aperture = Aperture.of(draft.study.radiators(), side=int(path == "mask.azimuth"))
            shaped = with_shape(mask, shape, degrees, db, aperture)
        except InputError as error:
            view.say(f"No {shape} was added: {error}.", "bad")
            return
        table = {limit: as_limit(shaped[limit]) for limit in LIMITS}
        # A panel's limits stop at its floor, which would fill in a deeper notch.
        deepest = min(level for piece in shaped["upper"] for _, level in piece)
        if shape == "notch" and deepest < draft.get("mask.floor_db", deepest):
            draft.set("mask", {path.removeprefix("mask."): table, "floor_db": deepest})
        else:
            draft.set(path, table)

    view.shapes = list(SHAPES)
    draft.watch(show)
    view.on_edit, view.on_shape = dragged, add_shape
