"""Lesson 03: particles on a landscape, and a map of inertia against acceleration."""

from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Study, load_study
from swarmbeam.optimize.pso import ParticleSwarm
from swarmbeam.problems.choose import problem_for
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.function import FunctionTable
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    choice_exercise,
    grade_on_seeds,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.page import App, menu, slider

INERTIAS, PULLS = np.linspace(0, 1, 21), np.linspace(0.1, 2.7, 27)


def study(
    name: str, dimensions: int, inertia: float = 0.729, pull: float = 1.49445, **search: Any
) -> Study:
    search = {"method": "pso", "inertia": inertia, "cognitive": pull, "social": pull} | search
    function = {"dimensions": dimensions, "target": 1e-6}
    return load_study(name).replace(function=function, search={"particles": 20} | search)


def steady_pull(inertia: Any) -> Any:
    """The pull above which a particle's scatter round a fixed best grows without end."""
    return 12 * (1 - inertia**2) / (7 - 5 * inertia)


def _motion_controls(inertia: float = 0.7, pull: float = 1.5) -> dict[str, Any]:
    return {
        "inertia": slider(
            "Inertia", "The share of its velocity that a particle keeps", inertia, 0, 1, 0.05
        ),
        "pull": slider("Pull", "Towards its own best and the swarm's alike", pull, 0.1, 2.7, 0.1),
    }


@cache
def _landscape(name: str) -> marks.Mark:
    problem = problem_for(study(name, 2))
    side = np.linspace(problem.lower[0], problem.upper[0], 120)
    costs = problem.objective().costs(
        np.stack(np.meshgrid(side, side, indexing="ij"), -1).reshape(-1, 2)
    )[0]
    height = (costs / costs.max()).reshape(120, 120) ** 0.4
    return marks.image(height, 0, 1, "low to high")


def flight() -> Playground:
    def draw(run: Run) -> dict[str, marks.Plot]:
        swarm, table = run.swarm, run.study.table_as(FunctionTable)
        tails = np.stack([swarm.position, swarm.position - 0.3 * swarm.velocity], axis=-1)
        drawn = [
            _landscape(table.name),
            marks.line(tails[:, 0], tails[:, 1], palette.SWARM, width=1.5),
            marks.dots(
                swarm.memory[:, 0], swarm.memory[:, 1], palette.OTHERS[1], "own best", size=5
            ),
            marks.dots(
                swarm.position[:, 0], swarm.position[:, 1], palette.SWARM, "particle", size=8
            ),
            marks.dots(swarm.best[0], swarm.best[1], palette.VIOLATION, "swarm's best", size=10),
        ]
        axes = (
            marks.axis("First variable", *table.bounds),
            marks.axis("Second variable", *table.bounds),
        )
        return {"land": marks.plot("Cost", *axes, drawn, square=True), "cost": progress_plot(run)}

    advanced = {
        "name": menu(
            "Landscape", "Many pits, a bent valley or a bowl", ["rastrigin", "rosenbrock", "sphere"]
        ),
        "particles": slider("Particles", "How many fly at once", 20, 2, 60),
        "wall": menu("Wall", "What the edge does", ["reflecting", "absorbing", "invisible"]),
        "topology": menu("Topology", "Whom a particle follows", ["global", "ring"]),
        "update": menu("Update", "When a new best becomes known", ["asynchronous", "synchronous"]),
        "seed": slider("Seed", "Another seed is another start", 0, 0, 20),
    }

    def make(**values: Any) -> Study:
        return study(dimensions=2, iterations=300, **values)

    return Playground(make, draw, {"land cost": 350}, _motion_controls(), advanced)


def predict_full_inertia() -> Exercise:
    return choice_exercise(
        "Predict: with an inertia of 1, so that there is no friction at all, what does the swarm "
        "do?",
        {
            "It arrives sooner": "It gets near sooner, but it cannot stop there.",
            "It never settles": "Every random pull adds energy, and nothing takes any away.",
            "It stops in the nearest pit": "That is the fate of a swarm with too little inertia.",
        },
        "It never settles",
        hint="Think of a mass on a spring that is kicked at random.",
    )


@cache
def final_costs(dimensions: int) -> np.ndarray:
    """log10 of the best cost on the sphere after 100 iterations, as [pull, inertia]."""
    problem = problem_for(study("sphere", dimensions, target=-1.0))
    objective, usual = problem.objective(), problem.settings()
    costs = np.empty((len(PULLS), len(INERTIAS), 3))
    for i, j, seed in np.ndindex(costs.shape):
        settings = usual | {"inertia": INERTIAS[j], "cognitive": PULLS[i], "social": PULLS[i]}
        swarm = ParticleSwarm(objective, settings, np.random.default_rng(seed), 2000)
        swarm.step(100)
        costs[i, j, seed] = swarm.best_cost
    return np.log10(np.median(costs, axis=2) + 1e-30)


def parameter_map() -> Explorer:
    def draw(dimensions: int) -> Frame:
        costs = final_costs(dimensions)
        shades = f"cost 10^{costs.min():.0f} to 10^{costs.max():.0f}"
        drawn = [
            marks.image(costs, costs.min(), costs.max(), shades, smooth=False),
            marks.line(steady_pull(INERTIAS), INERTIAS, palette.VIOLATION, "edge of stability"),
            marks.dots(1.49445, 0.729, palette.SWARM, "the papers' setting", size=11),
        ]
        axes = marks.axis("Pull", 0.05, 2.75), marks.axis("Inertia", -0.025, 1.025)
        return Frame({"map": marks.plot("After 2,000 evaluations", *axes, drawn)})

    dimensions = menu("Dimensions", "Of the bowl that is searched", [2, 10, 30], 10)
    return Explorer(draw, {"map": 330}, {"dimensions": dimensions}, slow=True)


def variants() -> Experiment:
    return Experiment(
        {
            "Walls, on Rastrigin": {
                w: f"wall-{w}" for w in ("reflecting", "absorbing", "invisible")
            },
            "Topology, on Griewank": {t: f"topology-{t}" for t in ("global", "ring")},
            "Update, on the sphere": {u: f"update-{u}" for u in ("asynchronous", "synchronous")},
        }
    )


def exercises() -> App:
    return App(
        number_exercise(
            "1. A particle is at 2 with a velocity of 1. Its own best is at 4 and the swarm's at "
            "−1. The inertia is 0.7, both pulls are 1.5, and both random factors come out as "
            "0.5. Where does it go next?",
            1.95,
            0.005,
            "",
            hint="Find the new velocity first, and add it to the position.",
            worked="v = 0.7 + 0.75·(4 − 2) + 0.75·(−1 − 2) = −0.05, so x = 1.95.",
        ),
        number_exercise(
            "2. With an inertia of 0.8, what is the largest pull at which the swarm can still "
            "settle?",
            steady_pull(0.8),
            0.05,
            "",
            hint="Read it off the map, or use the formula for the edge.",
            worked=f"12·(1 − 0.64)/(7 − 4) = {steady_pull(0.8):.2f}.",
        ),
        Exercise(
            "3. Twenty particles must bring a ten-dimensional bowl below 10⁻⁶ within 3,000 "
            "evaluations, on at least 9 of 10 seeds. The papers' setting is too slow.",
            _motion_controls(0.75, 1.5),
            lambda **motion: grade_on_seeds(study("sphere", 10, evaluations=3000, **motion), 9, 10),
            solution={"inertia": 0.45, "pull": 1.7},
            hint="Look for the darkest band on the map. It lies a little inside the edge.",
            worked="0.45 and 1.7 will do. A bowl has no traps, so it rewards a swarm that "
            "contracts quickly; Rastrigin's pits would punish the same setting.",
        ),
    )
