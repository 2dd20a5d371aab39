"""Controls that several dashboards share, each tied to a draft."""

from collections.abc import Iterable
from functools import partial
from typing import Any, get_args

import ipywidgets as ui
from pydantic.fields import FieldInfo

from swarmbeam.optimize.methods import METHODS, AllParameters
from swarmbeam.problems.choose import problem_for
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.ui.methods import method_help, method_options
from swarmbeam_widgets.ui.page import field, help_text, menu, text_box, tick_box
from swarmbeam_widgets.ui.text_area import TextArea


def search_controls(draft: Draft) -> list[ui.Widget]:
    help = "Automatic uses slopes where it can; the others are the papers' swarms, alone"
    method, about = (
        menu("Method", help, method_options(problem_for(draft.study).methods())),
        ui.HTML(),
    )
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

    def show_help() -> None:
        # Switches and positions have different methods.
        options = method_options(problem_for(draft.study).methods())
        if set(options.values()) != set(dict(method.options).values()):
            method.options = options
        about.value = help_text(method_help(draft.get("search.method"))).value

    draft.watch(show_help)
    return [
        draft.link(method, lambda: draft.get("search.method"), pick),
        about,
        draft.bind(seed, "search.seed"),
    ]


def swarm_controls(draft: Draft, methods: Iterable[str] = ()) -> list[ui.Widget]:
    """Those that the method declares. Each shows the method's own value until the user sets one.

    `methods` are all that the page may come to offer, if they are more than its first study has.
    """
    names = methods or problem_for(draft.study).methods()
    offered = [METHODS[name] for name in names if name in METHODS]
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


def study_box(draft: Draft, accept: Any) -> list[ui.Widget]:
    """The whole study as text, for whatever has no control. `accept` loads a study, or refuses."""
    area = TextArea("Study", "Every setting, in the format of a study file", rows=14)

    def write(text: str) -> None:
        accept(draft.parse(text.encode(), "the study text"))

    title = text_box("Title", "For the report, and the names of downloads")
    return [
        draft.link(title, lambda: draft.study.title, lambda text: draft.set("title", text)),
        help_text("The study as a file. Edit anything, then click away to apply."),
        draft.link(area, lambda: draft.study.to_toml(), write),
    ]
