"""Lesson 03: particles on a landscape, and a map of inertia against acceleration."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam import Study, load_study
from swarmbeam.optimize.pso import ParticleSwarm
from swarmbeam.problems.choose import problem_for
from swarmbeam.runs.run import Run
from swarmbeam.study.tables.function import FunctionTable
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    grade_on_seeds,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground, watch
from swarmbeam_widgets.apps.scene_controls import linked
from swarmbeam_widgets.lessons import particle
from swarmbeam_widgets.lessons.replay import Replay, relief
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import App, menu, slider
from swarmbeam_widgets.ui.player import Player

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


def one_particle() -> Explorer:
    """One step, as the sum of three arrows, and the steps that follow it."""
    return linked("particle", particle.scene(_motion_controls()))


def show_path(velocity: particle.Rule) -> App:
    """The same particle under a learner's rule, `velocity(x, v, p, g, r1, r2)`."""
    view = LiveView(particle.ROWS)
    view.show(particle.path_frame(velocity))
    return App(view)


def replay(cost: Callable[[np.ndarray], np.ndarray], places: ArrayLike, best: ArrayLike) -> App:
    """A learner's flight over `cost`, to play. See `Replay` for the arguments."""
    view = LiveView({"land cost": 350})
    return App(Player(Replay(cost, np.asarray(places), np.asarray(best)), view), view)


@cache
def _landscape(name: str) -> marks.Mark:
    problem = problem_for(study(name, 2))
    objective = problem.objective()
    return relief(lambda points: objective.costs(points)[0], problem.lower[0], problem.upper[0])


def on_an_antenna(rule: Any) -> Playground:
    """A learner's own `rule(swarm, rng)`, on a linear array with a mask."""
    return watch("broadside-15", rule)


def flight() -> Playground:
    def draw(run: Run) -> dict[str, marks.Plot]:
        swarm, table = run.swarm, run.study.table_as(FunctionTable)
        tails = np.stack([swarm.position, swarm.position - 0.3 * swarm.velocity], axis=-1)
        drawn = [
            _landscape(table.name),
            marks.line(tails[:, 0], tails[:, 1], palette.SWARM, width=1.5),
            marks.dots(
                swarm.memory[:, 0], swarm.memory[:, 1], particle.COGNITIVE, "own best", size=5
            ),
            marks.dots(
                swarm.position[:, 0], swarm.position[:, 1], palette.SWARM, "particle", size=8
            ),
            marks.dots(swarm.best[0], swarm.best[1], particle.SOCIAL, "swarm's best", size=10),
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

    rows = {"land cost": 350}
    return linked("swarm", Playground(make, draw, rows, _motion_controls(), advanced))


def predict_full_inertia() -> Exercise:
    return choice_exercise(
        "Predict: with an inertia of 1, so that there is no friction at all, what does the swarm "
        "do?",
        {
            "It arrives sooner": "It moves faster, but what would make it stop?",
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


def _power_of_ten(exponent: float) -> str:
    return "10" + f"{exponent:z.0f}".translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def parameter_map() -> Explorer:
    def draw(dimensions: int) -> Frame:
        costs = final_costs(dimensions)
        shades = f"cost {_power_of_ten(costs.min())} to {_power_of_ten(costs.max())}"
        read = "log₁₀ of the cost"
        drawn = [
            marks.image(costs, costs.min(), costs.max(), shades, smooth=False, quantity=read),
            marks.line(steady_pull(INERTIAS), INERTIAS, palette.VIOLATION, "edge of stability"),
            marks.dots(1.49445, 0.729, palette.SWARM, "the papers' setting", size=11),
        ]
        axes = marks.axis("Pull, c", 0.05, 2.75), marks.axis("Inertia, w", -0.025, 1.025)
        return Frame({"map": marks.plot("After 2,000 evaluations", *axes, drawn)})

    dimensions = menu("Dimensions", "Of the bowl that is searched", [2, 10, 30], 10)
    return linked("map", Explorer(draw, {"map": 330}, {"dimensions": dimensions}, slow=True))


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
            "2. With an inertia of 0.8, what is the largest pull at which a particle's swings "
            "stay bounded, if its two bests are held still?",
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


Wall = Callable[[np.ndarray, np.ndarray, float, float], Any]


def _grade_reflect(reflect: Wall) -> Grade:
    rng = np.random.default_rng(0)
    for low, high in ((-5.0, 5.0), (0.0, 1.0), (2.0, 10.0)):
        x = low + (high - low) * rng.uniform(-0.5, 1.5, (20, 3))
        v = rng.normal(size=x.shape)
        answer = reflect(x.copy(), v.copy(), low, high)
        if np.shape(answer) != (2, *x.shape):
            return False, "It should return x and v, each with the shape that it came in."
        (new_x, new_v), wall = answer, np.clip(x, low, high)
        out, mirrored = x != wall, 2 * wall - x
        if not np.allclose([new_x[~out], new_v[~out]], [x[~out], v[~out]]):
            return False, "It changes a coordinate that was inside the walls."
        if np.allclose(new_x, wall):
            return False, "It stops the particle on the wall, as an absorbing wall does."
        wrong = ~np.isclose(new_x, mirrored)
        if wrong.any():
            return False, (
                f"With walls at {low:g} and {high:g}, a coordinate of {x[wrong][0]:.2f} should "
                f"come back to {mirrored[wrong][0]:.2f}, and yours is {new_x[wrong][0]:.2f}."
            )
        if not np.allclose(new_v[out], -v[out]):
            return False, "The places are right, but a bounce must also reverse that velocity."
    return True, "That is the engine's reflecting wall."


def mark_reflect(reflect: Wall) -> App:
    return marked(reflect, _grade_reflect)
