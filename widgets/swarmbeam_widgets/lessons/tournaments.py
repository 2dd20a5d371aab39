"""Lesson 05: what tournaments give a swarm and take from it; Lanza's table 2."""

from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Study, load_study, start
from swarmbeam.runs.run import Run
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    choice_exercise,
    grade_on_seeds,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.plots.run import progress_plot, swarm_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.methods import method_name
from swarmbeam_widgets.ui.page import App, menu, slider, table, tick_box

TABLE_2 = {
    "griewank": {"pso": (1.00, 14818), "tournament": (0.96, 7895)},
    "rastrigin": {"pso": (0.99, 9153), "tournament": (0.88, 4423)},
    "rosenbrock": {"pso": (0.93, 170273), "tournament": (1.00, 36511)},
    "sphere": {"pso": (1.00, 27043), "tournament": (1.00, 14889)},
}
"""As published: the success rate and the mean evaluations."""


def study(name: str = "rastrigin", size: int = 2, **search: Any) -> Study:
    return load_study(name).replace(
        search={"method": "tournament", "tournament_size": size} | search
    )


def _size(value: int = 2) -> Any:
    return slider("Tournament", "Entrants in each; with 1 there is no selection", value, 1, 8)


def selection() -> Playground:
    def draw(run: Run) -> dict[str, marks.Plot]:
        problem, swarm = run.problem, run.swarm
        plot = swarm_plot(swarm.memory, run.position, problem.lower, problem.upper, "Variable")
        different = len(np.unique(swarm.memory, axis=0))
        title = f"The particles' own bests: {different} different ones among {len(swarm.cost)}"
        return {"swarm": plot | {"title": title}, "cost": progress_plot(run)}

    controls = {"size": _size(), "elitism": tick_box("Elitism", "The best always survives", True)}
    advanced = {
        "name": menu("Function", "In 30 dimensions", list(TABLE_2), "rastrigin"),
        "seed": slider("Seed", "Another seed is another start", 0, 0, 20),
    }
    return Playground(study, draw, {"swarm swarm cost": 300}, controls, advanced)


def predict_large_tournaments() -> Exercise:
    return choice_exercise(
        "Predict: tournaments of two speed the swarm up. What do tournaments of eight do, on a "
        "landscape with many pits?",
        {
            "Faster, and a better answer": "Faster at first, yes. Look at where the curves end.",
            "Faster at first, and a worse answer": "The swarm agrees before it has looked around.",
            "Slower, and a better answer": "Selection never slows the agreement down.",
        },
        "Faster at first, and a worse answer",
        hint="How many different memories survive a round?",
    )


@cache
def spread_and_cost(size: int) -> np.ndarray:
    """Medians over nine seeds of the memories' scatter and of the best cost, every 5 iterations."""
    traces = np.empty((9, 2, 60))
    for seed, trace in enumerate(traces):
        run = start(study("rastrigin", size, seed=seed, target=-1.0))
        for point in range(60):
            run.step(5)
            trace[:, point] = run.swarm.memory.std(axis=0).mean(), run.cost
    return np.median(traces, axis=0)


def diversity() -> Explorer:
    def draw(size: int) -> Frame:
        evaluations, both = (
            300 * np.arange(1, 61),
            np.array([spread_and_cost(1), spread_and_cost(size)]),
        )
        x, plots = marks.axis("Evaluations", 0, 18_000), {}
        for row, (key, label) in enumerate({"spread": "Scatter", "cost": "Best cost"}.items()):
            y = (
                marks.log_axis(label, both[:, row], decades=6)
                if row == 0
                else marks.axis(label, 0, 400)
            )
            lines = [
                marks.line(evaluations, both[0, row], palette.PATTERN, "no tournaments"),
                marks.line(evaluations, both[1, row], palette.OTHERS[0], f"of {size}"),
            ]
            plots[key] = marks.plot(("Diversity", "Progress")[row], x, y, lines)
        return Frame(
            plots, f"Median final cost: {both[0, 1, -1]:.0f} without, {both[1, 1, -1]:.0f} with"
        )

    return Explorer(draw, {"spread cost": 270}, {"size": _size(8)}, slow=True)


def table_2() -> App:
    rows = []
    for name, published in TABLE_2.items():
        for method, (rate, evaluations) in published.items():
            ours = recorded.comparison(f"lanza-{name}").methods[method].facts()
            cells = f"{rate:.0%}", ours["Met"], f"{evaluations:,}", ours["Mean evaluations"]
            rows.append([f"{name.title()}, {method_name(method)}", *cells])
    return table(
        ["100 runs", "Met, paper", "Met, here", "Evaluations, paper", "Evaluations, here"], rows
    )


def experiments() -> Experiment:
    return Experiment({name.title(): f"lanza-{name}" for name in TABLE_2})


def exercises() -> App:
    unpicked = 100 * (59 / 60) ** 120
    return App(
        number_exercise(
            "1. Sixty tournaments each draw two of sixty particles at random. What is the chance "
            "that the best particle is drawn for none of them?",
            unpicked,
            0.6,
            "%",
            hint="There are 120 draws, and each misses it with a chance of 59/60.",
            worked=f"(59/60)¹²⁰ = {unpicked:.1f}%: about one round in eight needs elitism.",
        ),
        number_exercise(
            "2. A method succeeds on 80% of runs, in 5,000 evaluations on average. You give up on "
            "a run at 20,000 and start again. How many evaluations does one success cost?",
            10_000,
            100,
            "",
            hint="Add up what ten runs cost, and divide by how many of them succeed.",
            worked="(8 × 5,000 + 2 × 20,000)/8 = 10000: twice what the mean suggests.",
        ),
        Exercise(
            "3. Bring the 30-dimensional sphere below 10⁻⁶ within 20,000 evaluations, on at least "
            "4 of 5 seeds.",
            {
                "size": _size(1),
                "particles": slider("Particles", "The swarm's size", 120, 10, 150, 10),
            },
            lambda **values: grade_on_seeds(study("sphere", evaluations=20_000, **values), 4, 5),
            solution={"size": 2, "particles": 60},
            hint="Selection helps, but it needs enough particles to select from.",
            worked="Tournaments of two among sixty particles, as in the paper.",
        ),
    )
