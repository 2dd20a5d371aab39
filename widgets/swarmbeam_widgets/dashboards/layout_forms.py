"""The workbench's array: a line, a ring or an arc, and the numbers of each."""

from typing import Any

import ipywidgets as ui
import numpy as np

from swarmbeam import InputError, Study
from swarmbeam.arrays.circle_mask import CircleMask
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.masks import CutMask
from swarmbeam.arrays.shapes import with_shape
from swarmbeam.arrays.units import from_u
from swarmbeam.study.tables.array import LineTable
from swarmbeam.study.tables.shapes import ShapeTable
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.dashboards.mask_forms import aperture_on, as_table
from swarmbeam_widgets.ui.page import field, menu

LAYOUTS, OTHER = ("line", "ring", "arc"), "other"
USUAL_ARC_DEG = 120
MOST_OFF_CENTRE_DEG = 45
"""For the first beam of a line or an arc, which cannot look behind itself."""


def layout_of(study: Study) -> str:
    if isinstance(study.array, ShapeTable) and study.array.shape in LAYOUTS:
        return study.array.shape
    return "line" if isinstance(study.array, LineTable) else OTHER


def spacing_of(study: Study) -> float:
    """Along the line or the curve; zero where it is not even."""
    table, places = study.array, study.radiators().layout
    if isinstance(table, ShapeTable) and layout_of(study) != OTHER:
        step_deg = table.arc_deg / (places.count - 1) if table.arc_deg else 360 / places.count
        return round(float(table.curve_radius() * np.radians(step_deg)), 6)
    return round(places.spacing or 0, 9) if isinstance(places, Line) else 0


def laid_out(study: Study, layout: str) -> Study:
    """As many elements in another layout. Each beam gets a pencil that the new array can make."""
    array: dict[str, Any] = {
        "elements": study.radiators().count,
        "spacing": spacing_of(study) or 0.5,
    }
    dropped = ("mask", "beam", "design", "weights")
    tables = {key: table for key, table in study.to_dict().items() if key not in dropped}
    if layout != "line":
        array |= {"shape": layout, "arc_deg": USUAL_ARC_DEG if layout == "arc" else None}
        if study.element.kind == "isotropic":  # it would face no way, and shine through the ring
            tables["element"] = {"kind": "cosine"}
    bare = Study(**tables | {"array": array})
    masks = [_pencil(bare, layout, beam.mask.build()) for beam in study.beams()]
    if not study.beam:
        return bare.replace(mask=masks[0])
    named = zip(study.beam, masks, strict=True)
    return bare.replace(mask=None, beam=[{"name": beam.name, "mask": mask} for beam, mask in named])


def _pencil(study: Study, layout: str, before: Any) -> dict[str, Any]:
    aim = before.aim_deg if isinstance(before, CircleMask) else float(from_u(before.aim_cosine))
    if layout != "ring" and abs(aim) > MOST_OFF_CENTRE_DEG:
        aim = 0
    empty = CutMask() if layout == "line" else CircleMask()
    try:
        limits = with_shape(empty, "pencil", round(aim), 0, aperture_on(study, "mask", empty, aim))
    except InputError:  # too small an array for a beam
        return {"angle": empty.angle}
    return {"angle": empty.angle} | as_table(limits)


def layout_controls(draft: Draft) -> list[ui.Widget]:
    layout = menu("Layout", "Another layout starts from a pencil beam that suits it", LAYOUTS)
    count = field("Elements", "How many radiators there are")
    spacing = field("Spacing (λ)", "From one element to the next, in wavelengths", step=0.05)
    arc = field("Arc (°)", "From the first element to the last", step=10.0)

    def show() -> None:  # any other array is edited in the study file
        name = layout_of(draft.study)
        options = (*LAYOUTS, OTHER) if name == OTHER else LAYOUTS
        if layout.options != options:
            layout.options = options
        layout.disabled = draft.study.has_port_files
        uneven = name == OTHER or bool(draft.get("array.positions"))
        count.disabled, spacing.disabled = uneven or layout.disabled, uneven
        arc.layout.display = None if name == "arc" else "none"

    def lay_out(name: str) -> None:
        if name == layout_of(draft.study):  # back from one that was refused
            draft.change({})
        else:
            draft.load(laid_out(draft.study, name))

    def read_count() -> int:
        entered = draft.get("array.elements")
        return entered if isinstance(entered, int) else draft.study.radiators().count

    def read_spacing() -> float:
        entered = draft.get("array.spacing")
        return entered if isinstance(entered, int | float) else spacing_of(draft.study)

    draft.watch(show)
    return [
        draft.link(layout, lambda: layout_of(draft.study), lay_out),
        draft.link(count, read_count, lambda number: draft.set("array.elements", number)),
        draft.link(
            spacing, read_spacing, lambda gap: draft.set("array", {"spacing": gap, "radius": None})
        ),
        draft.bind(arc, "array.arc_deg", USUAL_ARC_DEG),
    ]
