"""The switch between ideal elements and coupled wire dipoles, and those dipoles' sizes."""

from collections.abc import Callable
from typing import Any

import ipywidgets as ui

from swarmbeam import Study
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.ui.page import field, menu, row
from swarmbeam_widgets.ui.transfer import Download


def usual_dipoles(study: Study) -> dict[str, Any]:
    """Upright round a ring, and else side by side over a ground."""
    if study.beams()[0].mask.angle == "phi":
        return {"kind": "dipole", "length": 0.47, "axis": "z"}
    depth = -min(study.radiators().z.min(), 0)
    return {"kind": "dipole", "length": 0.46, "height": round(0.2 + depth, 3)}


def coupling_controls(draft: Draft, export: Callable[[str, str], Download]) -> list[ui.Widget]:
    """`export` makes a download from its label and its extension, in which N is the ports."""
    tip = "Coupled makes the elements wire dipoles, and solves for every current"
    switch = menu("Coupling", tip, {"ideal": False, "coupled": True})

    def switched(coupled: bool) -> None:
        element = draft.get("element", {})
        if element.get("kind") != "dipole":
            element = dict.fromkeys(element) | usual_dipoles(draft.study)
        ports = {"ports": None} if draft.get("ports.path") else {}
        draft.change({"element": element | {"coupled": coupled}} | ports)

    height = field("Height (λ)", "Above a perfect ground; 0 for free space", step=0.01)
    sizes = [
        draft.bind(field("Length (λ)", "Of each dipole", step=0.01), "element.length", 0.5),
        draft.bind(
            menu("Axis", "Along which the dipoles lie", ["x", "y", "z"]), "element.axis", "y"
        ),
        draft.link(
            height,
            lambda: draft.get("element.height", 0),
            lambda wavelengths: draft.set("element.height", wavelengths or None),
        ),
    ]
    downloads = row(export("NEC deck", ".nec"), export("Touchstone", ".sNp"))

    def show() -> None:
        kind = draft.get("element.kind")
        switch.layout.display = "none" if kind == "ports" else None
        downloads.layout.display = None if draft.get("element.coupled") else "none"
        for control in sizes:
            control.layout.display = None if kind == "dipole" else "none"

    draft.watch(show)
    return [
        draft.link(switch, lambda: draft.get("element.coupled", False), switched),
        *sizes,
        downloads,
    ]
