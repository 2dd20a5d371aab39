"""Controls that several dashboards share, each tied to a draft."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import ipywidgets as ui

from swarmbeam.files.corners import as_limit, format_corners, parse_corners, pieces
from swarmbeam.optimize.settings import DEFAULTS
from swarmbeam.problems.choose import problem_for
from swarmbeam.study.study import parse_study
from swarmbeam_widgets.dashboards.draft import Draft
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.page import field, help_text, menu, tick_box
from swarmbeam_widgets.ui.text_area import TextArea

LIMITS = ("upper", "lower")
GESTURES = (
    "Drag a corner or an edge of the mask; hold Shift for fine steps. Double-click an edge to add "
    "a corner, and a corner to remove it. By keyboard: Tab to a corner, then arrows, + or Delete."
)


def search_controls(draft: Draft, methods: Sequence[str]) -> list[ui.Widget]:
    method = menu(
        "Method", "auto is a swarm and then a polish; the others are the papers'", methods
    )
    seed = field("Seed", "The same seed gives the same run")
    return [draft.bind(method, "search.method"), draft.bind(seed, "search.seed")]


def swarm_controls(draft: Draft) -> list[ui.Widget]:
    """Those that the method uses. Each shows the method's own value until the user sets another."""
    controls = {
        "particles": field("Particles", "How many designs fly at once"),
        "inertia": field("Inertia", "The share of its velocity that a particle keeps", step=0.05),
        "final_inertia": field("Final inertia", "The inertia at the end of the run", step=0.05),
        "cognitive": field("Cognitive pull", "Towards the particle's own best", step=0.1),
        "social": field("Social pull", "Towards its leader's best", step=0.1),
        "max_velocity": field("Speed limit", "As a share of each variable's range", step=0.05),
        "update": menu("Update", "When a new best becomes known", ["asynchronous", "synchronous"]),
        "topology": menu("Topology", "Whom a particle follows", ["global", "ring"]),
        "wall": menu("Wall", "What a bound does", ["reflecting", "absorbing", "invisible"]),
        "tournament_size": field("Tournament", "Entrants in each tournament; 0 for none"),
        "elitism": tick_box("Elitism", "The best particle always survives the tournaments"),
        "subpopulations": field("Subpopulations", "Groups that each follow their own leader"),
        "crossover": field("Crossover", "The chance of being a parent", step=0.05),
        "inbreeding": field("Inbreeding", "The chance of a mate from the same group", step=0.05),
        "mutation": field("Mutation", "The chance of a random change", step=0.01),
        "max_flips": field("Most flips", "The most bits that a particle changes in a step"),
        "bits": field("Bits", "How many bits stand for each real variable"),
    }
    own: dict[str, Any] = {}

    def look_up() -> None:
        problem = problem_for(draft.study)
        own.update(
            final_inertia=problem.settings().get("inertia", 0), evaluations=problem.evaluations()
        )
        own.update(problem.settings())
        used = {"particles", "evaluations", *DEFAULTS[problem.optimiser]}
        for key, control in controls.items():
            control.layout.display = None if key.removeprefix("final_") in used else "none"

    controls["evaluations"] = field("Evaluations", "The budget of the run", step=10_000)
    draft.watch(look_up)
    return [
        draft.bind(control, f"search.{key}", partial(own.get, key, control.value))
        for key, control in controls.items()
    ]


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
        accept(parse_study(text.encode(), "the study text"))

    return [
        help_text("The study as a file. Edit anything, then click away to apply."),
        draft.link(area, lambda: draft.study.to_toml(), write),
    ]
