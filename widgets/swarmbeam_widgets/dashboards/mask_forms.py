"""A dashboard's masks, to drag or to type."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui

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

    def show() -> None:
        view.masks = {
            panel: {limit: pieces(draft.get(f"{path()}.{limit}", [])) for limit in LIMITS}
            for panel, path in paths.items()
        }

    def dragged(panel: str, mask: dict[str, Any]) -> None:
        draft.set(paths[panel](), {limit: as_limit(mask[limit]) for limit in LIMITS})

    draft.watch(show)
    view.on_edit = dragged
