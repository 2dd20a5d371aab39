"""A search to play with: a few controls that make a study, and a player that runs it."""

from collections.abc import Callable
from typing import Any

from swarmbeam import Study, load_study
from swarmbeam.api import StudyLike
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.search import MethodLike
from swarmbeam_widgets.apps.search_scene import SearchScene
from swarmbeam_widgets.plots.choose import pictures_of
from swarmbeam_widgets.plots.run import progress_plot, swarm_plot
from swarmbeam_widgets.ui.live_view import LiveView
from swarmbeam_widgets.ui.marks import Plot
from swarmbeam_widgets.ui.page import App, folded, row, slider
from swarmbeam_widgets.ui.player import Player


class Playground(App):
    """`study` takes the values of the controls by name. Moving a control starts the run again."""

    def __init__(
        self,
        study: Callable[..., Study],
        draw: Callable[[Run], dict[str, Plot]],
        rows: dict[str, int],
        controls: dict[str, Any],
        advanced: dict[str, Any] | None = None,
    ) -> None:
        self.controls, self._study = controls | (advanced or {}), study
        self.view, self.scene = LiveView(rows), SearchScene(self.study(), draw)
        self.player = Player(self.scene, self.view)
        more = [folded({"Advanced": [row(*advanced.values())]})] if advanced else []
        super().__init__(row(*controls.values()), self.player, self.view, *more)
        for control in self.controls.values():
            control.observe(lambda _: self._restart(), "value")

    def study(self) -> Study:
        return self._study(**{name: control.value for name, control in self.controls.items()})

    def _restart(self) -> None:
        self.scene.abandon()
        self.player.change(lambda: self.scene.reset(self.study()))


def watch(study: StudyLike, method: MethodLike, **search: Any) -> Playground:
    """One method, such as a student's own rule, on any study: its design, swarm and cost."""
    asked = load_study(study).replace(search=search | {"method": method})
    design_plot = pictures_of(asked).design_plot

    def draw(run: Run) -> dict[str, Plot]:
        problem, points = run.problem, run.optimiser.points
        return {
            "design": design_plot(problem, run.position),
            "swarm": swarm_plot(points, run.position, problem.lower, problem.upper, "Variable"),
            "cost": progress_plot(run),
        }

    def with_seed(seed: int) -> Study:
        return asked.replace(search={"seed": seed})

    first = asked.search.seed
    seeds = slider("Seed", "Another seed is another start", first, first, first + 20)
    return Playground(with_seed, draw, {"design swarm cost": 290}, {"seed": seeds})
