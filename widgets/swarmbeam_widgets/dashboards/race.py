"""The race: two methods side by side on one problem, and then over many seeds."""

from swarmbeam import InputError, Study, cases, load_study
from swarmbeam.problems.choose import problem_for
from swarmbeam.runs.run import Run
from swarmbeam.study.loading import parse_study
from swarmbeam_widgets.apps.experiment import Plan, Trials
from swarmbeam_widgets.plots.choose import pictures_of
from swarmbeam_widgets.plots.run import convergence_plot
from swarmbeam_widgets.ui.background import cancelled
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import App, Note, field, help_text, menu, row
from swarmbeam_widgets.ui.player import Player
from swarmbeam_widgets.ui.transfer import Upload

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
            plots[lane] = draw(run.problem, run.position) | {"title": name}
            curves.append((name, run.history, run.evaluations))
            lines.append(f"{name}, {_standing(run)}")
        status = " · ".join(lines) if self.iteration else "Press Play to start the race."
        for run in self.runs:
            status += "".join(f" Warning: {text}." for text in run.problem.warnings())
        return Frame(plots | {"convergence": convergence_plot(curves)}, status)


def _standing(run: Run) -> str:
    if run.done:
        return f"{'met' if run.met else 'not met'} after {run.evaluations:,} evaluations"
    return f"cost {run.cost:.4g} after {run.evaluations:,} evaluations"


class Race(App):
    """`study` is a Study, a study file or the name of a built-in case. `many` adds the trials."""

    def __init__(
        self,
        study: Study | str = "steered-null-30",
        methods: tuple[str, str] = ("pso", "tournament"),
        *,
        many: bool = True,
    ) -> None:
        built_in = {name: load_study(name) for name in cases()}
        self._studies = {name: s for name, s in built_in.items() if s.kind not in TOO_SLOW}
        name = study if isinstance(study, str) and study in self._studies else "your study"
        self._studies[name] = self._suited(load_study(study))
        self._errors, self._setting_up = Note(), False
        self._case = menu("Case", "The problem that both methods get", list(self._studies), name)
        for method in methods:
            problem_for(self._studies[name]).check_method(method)
        self._lanes = [
            menu(f"Method {lane}", "One of the two runners", self._methods(), method)
            for lane, method in zip("AB", methods, strict=True)
        ]
        self._seed = field("Seed", "Both runners get the same one")
        self._budget = field("Evaluations", "The budget of each runner", 100_000, step=10_000)
        self._scene = RaceScene(*self._entry())
        self._view = LiveView({"A B convergence": 290})
        self._player = Player(self._scene, self._view)
        upload = Upload("Open study…", ".toml", self._open, self._errors)
        self._trials = Trials(self._plan, "Race on many seeds")
        super().__init__(
            row(self._case, *self._lanes, *([upload] if many else [])),
            row(self._player, self._seed, self._budget),
            self._errors,
            self._view,
            *(
                [help_text("One race is an anecdote. Before you believe it:"), self._trials]
                if many
                else []
            ),
        )
        for control in (self._case, *self._lanes, self._seed, self._budget):
            control.observe(lambda _: self._changed(), "value")

    def _suited(self, study: Study) -> Study:
        if study.kind in TOO_SLOW:
            raise InputError("a field solver is too slow to race here; use swarmbeam compare")
        return study

    def _methods(self) -> tuple[str, ...]:
        return problem_for(self._studies[self._case.value]).methods()

    def _entry(self) -> tuple[Study, list[str]]:
        search = {"seed": self._seed.value, "evaluations": self._budget.value}
        study = self._studies[self._case.value].replace(search=search)
        if study.array and not (study.search.goal or study.search.margin):
            study = study.replace(search={"goal": "met"})  # both race to the same line
        return study, [lane.value for lane in self._lanes]

    def _plan(self) -> Plan:
        return {"": self._entry()}

    def _open(self, data: bytes, name: str) -> None:
        self._studies["your study"] = self._suited(parse_study(data, name))
        self._setting_up = True
        self._case.options, self._case.value = list(self._studies), "your study"
        self._setting_up = False
        self._changed()

    def _changed(self) -> None:
        if self._setting_up:
            return
        self._setting_up, methods = True, self._methods()
        for lane, other in zip(self._lanes, methods[1:], strict=False):
            method = lane.value if lane.value in methods else other
            lane.options, lane.value = methods, method
        self._setting_up = False
        self._trials.clear()
        self._player.pause()
        with self._errors.catching():
            entry = self._entry()
            self._scene.abandon()
            self._player.change(lambda: self._scene.enter(*entry))
        self._player.lock(bool(self._errors.text))
