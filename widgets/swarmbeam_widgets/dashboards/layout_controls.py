"""The controls of a study that asks where its elements should be."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui
import numpy as np

from swarmbeam import Study
from swarmbeam.arrays.units import from_u
from swarmbeam.problems.masks.layouts.problem import USUAL_DB, USUAL_EDGE
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.dashboards.goal_panel import goal_controls
from swarmbeam_widgets.ui.page import field, tick_box


def on_a_panel(study: Study) -> bool:
    return bool(study.layout and study.layout.on_a_panel)


def _only(draft: Draft, when: Callable[[Study], object], control: Any) -> Any:
    draft.watch(lambda: setattr(control.layout, "display", None if when(draft.study) else "none"))
    return control


def _optional(draft: Draft, control: Any, key: str, scale: float = 1) -> Any:
    """A box in which 0 stands for a key that is not set. It shows the key times `scale`."""
    return draft.link(
        control,
        lambda: round(draft.get(f"{draft.study.kind}.{key}", 0) * scale, 9),
        lambda value: draft.set(f"{draft.study.kind}.{key}", round(value / scale, 12) or None),
    )


def _size(draft: Draft, control: Any, path: str, side: int | None = None) -> Any:
    """A box for a key of one number, or for one `side` of a pair. It hides while neither fits."""
    kind, key = path.split(".")

    def fits(study: Study) -> bool:
        return study.kind == kind and isinstance(draft.get(path), list) == (side is not None)

    def read() -> float:
        return np.ravel(draft.get(path))[side or 0].item() if fits(draft.study) else 0

    def write(value: Any) -> None:
        if side is not None:
            value = [value if at == side else old for at, old in enumerate(draft.get(path))]
        recounted = {"design": None} if key == "elements" else {}
        draft.change({kind: {key: value}} | recounted)

    return _only(draft, fits, draft.link(control, read, write))


def size_controls(draft: Draft) -> list[ui.Widget]:
    places, apart, room = "Each is on or off", "Between places", "The most that it may be"
    sizes: dict[tuple[str, int | None], Any] = {
        ("thinning.elements", None): field("Places", places),
        ("thinning.elements", 0): field("Rows", places),
        ("thinning.elements", 1): field("Columns", places),
        ("thinning.spacing", None): field("Spacing (λ)", apart, step=0.05),
        ("thinning.spacing", 0): field("Down (λ)", apart, step=0.05),
        ("thinning.spacing", 1): field("Across (λ)", apart, step=0.05),
        ("aperiodic.elements", None): field("Elements", "All are fed alike"),
        ("aperiodic.aperture", None): field("Length (λ)", room, step=0.5),
        ("aperiodic.aperture", 0): field("Height (λ)", room, step=0.5),
        ("aperiodic.aperture", 1): field("Width (λ)", room, step=0.5),
        ("aperiodic.min_spacing", None): field("Least gap (λ)", "Between any two", step=0.05),
    }
    fill = field("Fill (%)", "The share of places that are on; 0 leaves it free", step=5.0)
    steer = field("Steer to (°)", "The goal must hold this far from broadside", step=5.0)
    symmetric = draft.link(
        tick_box("Symmetric", "One half mirrors the other, which halves the search"),
        lambda: draft.get(f"{draft.study.kind}.symmetric"),
        lambda ticked: draft.set(f"{draft.study.kind}.symmetric", ticked),
    )
    return [
        *(_size(draft, control, *where) for where, control in sizes.items()),
        _only(draft, lambda study: study.thinning, _optional(draft, fill, "fill", 100)),
        _optional(draft, steer, "steer_deg"),
        _only(draft, lambda study: study.thinning or not on_a_panel(study), symmetric),
    ]


def _first_mask(study: Study) -> dict[str, Any]:
    """One level for all that lies beyond the beam."""
    table = study.layout
    assert table
    level = table.sidelobe_db or USUAL_DB
    width = table.size[: 1 + table.on_a_panel].min()
    edge = (table.null_width_deg or 0) / 2 or float(from_u(min(USUAL_EDGE / (width + 0.5), 0.9)))
    beyond = [[round(edge, 2), level], [90, level]]
    if table.on_a_panel:
        return {"angle": "theta", "upper": beyond}
    return {"upper": [[[-90, level], [-beyond[0][0], level]], beyond]}


def aim_controls(draft: Draft) -> list[ui.Widget]:
    """A mask and its goal, or else a level and a width."""

    def use_a_mask(wanted: bool) -> None:
        study = draft.study
        if not wanted:
            draft.change({"mask": None, "search": dict.fromkeys(("goal", "margin", "margin_db"))})
            return
        search = {"goal": "margin"} | ({"method": "auto"} if study.search.method == "mopso" else {})
        plain = dict.fromkeys(("sidelobe_db", "null_width_deg"))
        draft.change({"mask": _first_mask(study), study.kind: plain, "search": search})

    masked = tick_box("Use a mask", "Limits to drag, in place of one level for all side lobes")
    level = field("Side lobes (dB)", "The search stops there; 0 to go as low as it can", step=0.5)
    width = field("Null width (°)", "The most between the first nulls; 0 for any", step=0.5)
    plain = [_optional(draft, level, "sidelobe_db"), _optional(draft, width, "null_width_deg")]
    return [
        draft.link(masked, lambda: draft.study.has_mask, use_a_mask),
        *(_only(draft, lambda study: not study.has_mask, control) for control in plain),
        *(_only(draft, lambda study: study.has_mask, control) for control in goal_controls(draft)),
    ]
