"""Controls that several dashboards share, each tied to a draft."""

from collections.abc import Callable
from functools import partial
from typing import Any, get_args

import ipywidgets as ui
from pydantic.fields import FieldInfo

from swarmbeam.files.corners import as_limit, format_corners, parse_corners, pieces
from swarmbeam.optimize.methods import METHODS, AllParameters
from swarmbeam.problems.choose import problem_for
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.page import field, help_text, menu, tick_box
from swarmbeam_widgets.ui.text_area import TextArea

LIMITS = ("upper", "lower")
GESTURES = (
    "Drag a corner or an edge of the mask; hold Shift for fine steps. Double-click an edge to add "
    "a corner, and a corner to remove it. By keyboard: Tab to a corner, then arrows, + or Delete."
)


def search_controls(draft: Draft) -> list[ui.Widget]:
    help = "auto uses slopes where it can; the others are the papers' swarms, alone"
    method = menu("Method", help, problem_for(draft.study).methods())
    seed = field("Seed", "The same seed gives the same run")
    set_aside: dict[str, Any] = {}

    def pick(name: str) -> None:
        """Parameters that the new method lacks wait here, until a method has them again."""
        chosen = {key: draft.get(f"search.{key}") for key in AllParameters.model_fields}
        known = set_aside | {key: value for key, value in chosen.items() if value is not None}
        plain = draft.study.replace(search=None).replace(search={"method": name})
        own = problem_for(plain).parameters()
        set_aside.clear()
        set_aside.update({key: value for key, value in known.items() if key not in own})
        kept = {key: value if key in own else None for key, value in known.items()}
        draft.change({"search": kept | {"method": name}})

    return [
        draft.link(method, lambda: draft.get("search.method"), pick),
        draft.bind(seed, "search.seed"),
    ]


def swarm_controls(draft: Draft) -> list[ui.Widget]:
    """Those that the method declares. Each shows the method's own value until the user sets one."""
    offered = [METHODS[name] for name in problem_for(draft.study).methods() if name in METHODS]
    declared = {key: info for each in offered for key, info in each.parameters.model_fields.items()}
    del declared["iterations"]  # the budget stands for it
    controls = {key: _control(info) for key, info in declared.items()}
    own: dict[str, Any] = {}

    def look_up() -> None:
        problem = problem_for(draft.study)
        settings, used = problem.settings(), problem.parameters()
        own.update({"final_inertia": settings.get("inertia", 0)} | settings)
        own["evaluations"] = problem.evaluations()
        for key in declared:
            controls[key].layout.display = None if key in used else "none"
            # Methods may give one key different meanings.
            if info := problem.method.parameters.model_fields.get(key):
                controls[key].tooltip = info.description

    controls["evaluations"] = field("Evaluations", "The budget of the run", step=10_000)
    draft.watch(look_up)
    return [
        draft.bind(control, f"search.{key}", partial(own.get, key, control.value))
        for key, control in controls.items()
    ]


def _control(declared: FieldInfo) -> Any:
    kind, words = get_args(declared.annotation)[0], (str(declared.title), str(declared.description))
    if kind is bool:
        return tick_box(*words)
    if kind in (int, float):
        return field(*words, step=1 if kind is int else 0.05)
    return menu(*words, get_args(kind))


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


def study_box(draft: Draft, accept: Any) -> list[ui.Widget]:
    """The whole study as text, for whatever has no control. `accept` loads a study, or refuses."""
    area = TextArea("Study", "Every setting, in the format of a study file", rows=14)

    def write(text: str) -> None:
        accept(draft.parse(text.encode(), "the study text"))

    return [
        help_text("The study as a file. Edit anything, then click away to apply."),
        draft.link(area, lambda: draft.study.to_toml(), write),
    ]
