"""The race: two methods side by side on one problem, and then over many seeds."""

import ipywidgets as ui

from swarmbeam import InputError, Result, Study, load_study
from swarmbeam.own_code import OwnFunction
from swarmbeam.problems.choose import problem_for
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.search import MethodLike, method_names
from swarmbeam_widgets.apps.experiment import Plan, Trials
from swarmbeam_widgets.dashboards import files
from swarmbeam_widgets.dashboards.draft import built_in_cases
from swarmbeam_widgets.dashboards.snapshot import Reader, Snapshot, describe, to_parts
from swarmbeam_widgets.plots.choose import pictures_of
from swarmbeam_widgets.plots.run import convergence_plot
from swarmbeam_widgets.ui.background import cancelled
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.memory import Memory, Parts
from swarmbeam_widgets.ui.methods import method_help, method_name, method_options
from swarmbeam_widgets.ui.page import App, Note, field, help_text, menu, row
from swarmbeam_widgets.ui.player import Player
from swarmbeam_widgets.ui.transfer import Upload
from swarmbeam_widgets.ui.undo import Undo

OWN = "your study"
STRIDE = 50
"""Evaluations that each runner gets in one step."""
TOO_SLOW = ("e_patch", "ground_plane")


class RaceScene:
    """The runners are kept level in evaluations, because their iterations differ in size."""

    def __init__(self, study: Study, methods: list[str]) -> None:
        self.enter(study, methods)

    def enter(self, study: Study, methods: list[str]) -> None:
        self.runs = [
            Run(problem_for(study.replace(search={"method": method}))) for method in methods
        ]
        self.study, self.methods, self.iteration = study, methods, 0
        self._finished: dict[Run, Result] = {}

    def result(self, run: Run) -> Result:
        if run.done and run not in self._finished:
            self._finished[run] = run.result()
        return self._finished.get(run) or run.result()

    def _standing(self, run: Run) -> str:
        spent = f"after {run.evaluations:,} evaluations"
        if not run.done:
            return f"cost {run.cost:.4g} {spent}"
        return f"met {spent}" if run.met else f"not met {spent}: {_worst_miss(self.result(run))}"

    def reset(self) -> None:
        self.enter(self.study, self.methods)

    def abandon(self) -> None:
        for run in self.runs:
            run.problem.tick.listen(cancelled)

    @property
    def done(self) -> bool:
        return all(run.done for run in self.runs)

    def step(self, iterations: int) -> None:
        self.iteration += iterations
        for run in self.runs:
            while not run.done and (behind := STRIDE * self.iteration - run.evaluations) > 0:
                run.step(max(behind // len(run.swarm.cost), 1))
                run.problem.tick()

    def frame(self) -> Frame:
        draw, lanes = (
            pictures_of(self.study).design_plot,
            zip("AB", self.methods, self.runs, strict=True),
        )
        plots, curves, lines = {}, [], []
        for lane, method, run in lanes:
            name = f"{lane}: {method}"
            plots[lane] = draw(run.problem, run.position) | {
                "title": f"{lane}: {method_name(method)}"
            }
            curves.append((name, run.history, run.evaluations))
            lines.append(f"{name}, {self._standing(run)}")
        status = " · ".join(lines) if self.iteration else "Press Play to start the race."
        if self.done and all(run.met for run in self.runs) and self.runs[0].problem.stops_when_met:
            least, most = sorted(run.evaluations for run in self.runs)
            status += f" · The slower needed {most / least:.2g} times as many."
        for run in self.runs:
            status += "".join(f" Warning: {text}." for text in run.problem.warnings())
        return Frame(plots | {"convergence": convergence_plot(curves)}, status)


def _worst_miss(result: Result) -> str:
    misses = [miss for beam in result.beams for miss in beam.misses]
    if misses:
        return str(max(misses, key=lambda miss: miss.excess_db))
    return result.misses[0] if result.misses else f"its cost is {min(result.history.cost):.4g}"


class Race(App):
    """`study` is a Study, a study file or the name of a built-in case. A method is a name, or an
    update rule of your own.

    `many` makes it a dashboard, with trials over many seeds, files, undo and an address.
    """

    def __init__(
        self,
        study: Study | str = "steered-null-30",
        methods: tuple[MethodLike, MethodLike] = ("pso", "tournament"),
        *,
        many: bool = True,
    ) -> None:
        self._studies = {name: s for name, s in built_in_cases().items() if s.kind not in TOO_SLOW}
        name = study if isinstance(study, str) and study in self._studies else OWN
        self._studies[name] = self._suited(load_study(study))
        self._errors, self._setting_up, self._about = Note(), False, ui.HTML()
        self._case = menu("Case", "The problem that both methods get", list(self._studies), name)
        runners = method_names(methods)
        self._rules = {str(each): each for each in runners if isinstance(each, OwnFunction)}
        """The menus and the address hold only their names."""
        for method in runners:
            problem_for(self._studies[name]).check_method(method)
        self._lanes = [
            menu(f"Method {lane}", "One of the runners", method_options(self._methods()), method)
            for lane, method in zip("AB", runners, strict=True)
        ]
        self._seed = field("Seed", "Both runners get the same one")
        self._budget = field("Evaluations", "The budget of each runner", 100_000, step=10_000)
        self._controls = {
            each.description: each for each in (*self._lanes, self._seed, self._budget)
        }
        self._scene = RaceScene(*self._entry())
        self._view = LiveView({"A B convergence": 290})
        self._player = Player(self._scene, self._view)
        self._trials = Trials(self._plan, "Race on many seeds")
        self._undo = Undo(self._snapshot(), self._go)
        self._memory = Memory("race", self._open_address, self._go, self._errors)
        upload = Upload("Open…", files.OPENS, self._open, self._errors)
        more = [help_text("One race is an anecdote. Before you believe it:"), self._trials]
        super().__init__(
            row(self._case, *self._lanes),
            row(self._player, self._seed, self._budget, *(self._undo.buttons if many else [])),
            self._view,
            self._about,
            self._errors,
            *([row(upload, self._memory), *more] if many else []),
        )
        self._explain_methods()
        for control in (self._case, *self._controls.values()):
            control.observe(lambda _: self._changed(), "value")

    @property
    def study(self) -> Study:
        """What both runners get, apart from their methods."""
        return self._scene.study

    @property
    def result(self) -> Result:
        """That of the runner who leads: the first to meet the goal, or else the lower cost."""
        runs = self._scene.runs
        met = [run for run in runs if run.met and run.problem.stops_when_met]
        if met:
            return self._scene.result(min(met, key=lambda run: run.evaluations))
        return self._scene.result(min(runs, key=lambda run: (not run.met, run.cost)))

    def _suited(self, study: Study) -> Study:
        if study.kind in TOO_SLOW:
            raise InputError("a field solver is too slow to race here; use swarmbeam compare")
        return study

    def _methods(self) -> tuple[str, ...]:
        return (*problem_for(self._studies[self._case.value]).methods(), *self._rules)

    def _explain_methods(self) -> None:
        lines = (f"{lane.description[-1]}: {method_help(lane.value)}" for lane in self._lanes)
        self._about.value = help_text(" ".join(lines)).value

    def _entry(self) -> tuple[Study, list[str]]:
        search = {"seed": self._seed.value, "evaluations": self._budget.value}
        study = self._studies[self._case.value].replace(search=search)
        if study.has_mask and not (study.search.goal or study.search.margin):
            study = study.replace(search={"goal": "met"})  # both race to the same line
        return study, [self._rules.get(lane.value, lane.value) for lane in self._lanes]

    def _plan(self) -> Plan:
        return {"": self._entry()}

    def _snapshot(self) -> Snapshot:
        """A race needs no design kept: its seed makes it again."""
        values = {name: control.value for name, control in self._controls.items()}
        return Snapshot(self._studies[self._case.value], controls=values)

    def _open(self, data: bytes, name: str) -> None:
        self._restore(Snapshot(files.study_in(data, name)))

    def _open_address(self, parts: Parts) -> None:
        self._restore(Reader(parts, {}).snapshot())
        self._player.change(self._memory.opened)

    def _go(self, way: int) -> None:
        if state := self._undo.go(way):
            self._restore(state)

    def _restore(self, snapshot: Snapshot) -> None:
        study = self._suited(snapshot.study)
        name = next((name for name, each in self._studies.items() if each == study), OWN)
        self._studies[name], self._setting_up = study, True
        self._case.options, self._case.value = list(self._studies), name
        self._offer_methods()
        snapshot.set_controls(self._controls)
        self._setting_up = False
        self._changed()

    def _offer_methods(self) -> None:
        methods = self._methods()
        for lane, other in zip(self._lanes, methods[1:], strict=False):
            method = lane.value if lane.value in methods else other
            lane.options, lane.value = method_options(methods), method

    def _changed(self) -> None:
        if self._setting_up:
            return
        self._setting_up = True
        self._offer_methods()
        self._setting_up = False
        self._explain_methods()
        self._trials.clear()
        self._player.pause()
        with self._errors.catching():
            entry = self._entry()
            self._scene.abandon()
            self._player.change(lambda: self._scene.enter(*entry))
        self._player.lock(bool(self._errors.text))
        self._undo.record(self._snapshot())
        self._memory.keep(to_parts(self._undo.state), describe)
