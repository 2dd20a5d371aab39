"""Lesson 05: what tournaments give a swarm and take from it; Lanza's table 2."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam import Study, load_study, start
from swarmbeam.runs.run import Run
from swarmbeam_widgets import recorded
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
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.own_search import cost_plot, replay, still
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
RIVALS = np.array([-3.3, -2.75, -2.05, -1.4, -0.9, 0.65, 1.2, 1.85, 2.9])
"""Where the other particles of the opening scene are."""


def study(name: str = "rastrigin", size: int = 2, **search: Any) -> Study:
    if size == 1:  # with no selection, the settings of selection would only draw a warning
        search.pop("elitism", None)
        return load_study(name).replace(search={"method": "pso"} | search)
    return load_study(name).replace(
        search={"method": "tournament", "tournament_size": size} | search
    )


def _size(value: int = 2) -> Any:
    return slider("Tournament", "Entrants in each; with 1 there is no selection", value, 1, 8)


def pits(x: ArrayLike) -> np.ndarray:
    """Rastrigin's function of one variable."""
    return np.square(x) + 10 - 10 * np.cos(2 * np.pi * np.asarray(x))


def mean_copies(count: int, size: int) -> np.ndarray:
    """What each of `count` particles leaves after a round, from the best to the worst."""
    none_better = (1 - np.arange(count + 1) / count) ** size  # among a tournament's entrants
    return -count * np.diff(none_better)


def one_round() -> Explorer:
    def draw(place: float, size: int) -> Frame:
        x, along = np.r_[place, RIVALS], np.linspace(-3.5, 3.5, 281)
        cost, by_rank = pits(x), mean_copies(len(x), size)
        rank = cost.argsort().argsort()
        copies = by_rank[rank]
        colors = [palette.BEST] + [palette.SWARM] * len(RIVALS)
        drawn = [
            marks.line(along, pits(along), palette.MASK, width=1.5),
            marks.discs(x, cost, np.maximum(11 * np.sqrt(copies), 2), colors),
        ]
        axes = marks.axis("Position", -3.6, 3.6), marks.axis("Cost", -4, 35)
        grips = [marks.grip("particle", place, cost[0])]
        bars = [
            marks.stems(rank[1:] + 1, copies[1:], palette.SWARM),
            marks.stems([rank[0] + 1], copies[:1], palette.BEST, "yours"),
            marks.line([0, len(x) + 1], 1, palette.MASK, width=1, dashed=True),
        ]
        ranks = marks.axis("Rank, best to worst", 0.3, len(x) + 0.7, step=1)
        plots = {
            "pits": marks.plot("Ten particles", *axes, drawn, grips=grips),
            "copies": marks.plot("One round", ranks, marks.axis("Copies", 0, size + 0.2), bars),
        }
        status = f"Yours ranks {rank[0] + 1} of {len(x)}, and leaves {copies[0]:.2f} copies"
        return Frame(plots, f"{status} on average.")

    place = slider("Your particle", "Where it stands", 2.25, -3.5, 3.5, 0.01)
    explorer = Explorer(draw, {"pits pits copies": 280}, {"place": place, "size": _size()})
    return linked("top", draggable(explorer, particle=lambda x, y: {"place": x}))


def _memories_plot(
    memory: np.ndarray, best: np.ndarray | None, lower: np.ndarray, upper: np.ndarray
) -> marks.Plot:
    different = len(np.unique(memory, axis=0))
    title = f"The particles' own bests: {different} different ones among {len(memory)}"
    return swarm_plot(memory, best, lower, upper, "Variable") | {"title": title}


def show_flight(memories: ArrayLike, costs: Sequence[float], wall: float) -> Explorer:
    """`memories` is [iteration, particle, variable], within ±`wall`."""
    history = np.asarray(memories)
    upper = np.full(history.shape[2], wall)

    def draw(now: int) -> Frame:
        columns = _memories_plot(history[now], None, -upper, upper)
        columns["marks"][0]["width"] = 7  # so that a column which has collapsed still shows
        plots = {"swarm": columns, "cost": cost_plot({"": costs}, "Best cost", now)}
        return Frame(plots, f"Best cost so far: {costs[now]:.3g}")

    return replay(draw, len(costs), {"swarm swarm cost": 250})


def show_costs(costs: Mapping[str, ArrayLike]) -> App:
    return still(Frame({"cost": cost_plot(costs, "Median best cost")}), {"cost": 260})


def selection() -> Playground:
    def draw(run: Run) -> dict[str, marks.Plot]:
        plot = _memories_plot(run.swarm.memory, run.position, run.problem.lower, run.problem.upper)
        return {"swarm": plot, "cost": progress_plot(run)}

    controls = {"size": _size(), "elitism": tick_box("Elitism", "The best always survives", True)}
    advanced = {
        "name": menu("Function", "In 30 dimensions", list(TABLE_2), "rastrigin"),
        "seed": slider("Seed", "Another seed is another start", 0, 0, 20),
    }
    return linked("swarm", Playground(study, draw, {"swarm swarm cost": 300}, controls, advanced))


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


def diversity(size: int = 8) -> Explorer:
    """`size` is where the slider starts."""

    def draw(size: int) -> Frame:
        evaluations, both = (
            300 * np.arange(1, 61),
            np.array([spread_and_cost(1), spread_and_cost(size)]),
        )
        x, plots = marks.axis("Evaluations", 0, 18_000), {}
        for row, (key, label) in enumerate({"spread": "Scatter", "cost": "Best cost"}.items()):
            y = (
                marks.log_axis(label, both[:, row], decades=8)
                if row == 0
                else marks.axis(label, 0, 450)
            )
            lines = [
                marks.line(evaluations, both[0, row], palette.PATTERN, "no tournaments"),
                marks.line(evaluations, both[1, row], palette.OTHERS[0], f"of {size}"),
            ]
            shown = lines if size > 1 else lines[:1]
            plots[key] = marks.plot(("Diversity", "Progress")[row], x, y, shown)
        status = f"Median final cost: {both[0, 1, -1]:.0f} without tournaments"
        return Frame(plots, status + (f", {both[1, 1, -1]:.0f} with" if size > 1 else ""))

    return linked(
        "diversity", Explorer(draw, {"spread cost": 270}, {"size": _size(size)}, slow=True)
    )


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


def _grade_tournament(tournament: Callable[..., Any]) -> Grade:
    rng = np.random.default_rng(0)
    for count, size, best_is_drawn in ((8, 2, True), (12, 3, True), (8, 2, False), (30, 4, False)):
        cost = rng.random(count)
        best = cost.argmin()
        entrants = rng.choice(np.delete(np.arange(count), best), (count, size))
        if best_is_drawn:
            entrants[1, -1] = best
        winners = np.array([min(row, key=lambda particle: cost[particle]) for row in entrants])
        given = np.asarray(tournament(cost.copy(), entrants.copy()))
        if given.shape != winners.shape or given.dtype.kind not in "iu":
            return False, "It should return a particle's number for each row of entrants."
        changed = np.flatnonzero(given != winners)
        if (given == cost[entrants].argmin(axis=1)).all():
            return False, "Those are places within a row. Return the particles that stand there."
        if (given[changed] != best).any() or len(changed) > 1:
            return False, f"In a tournament of {size}, the entrant with the lowest cost should win."
        if best_is_drawn and len(changed):
            return False, "The best particle had won a place already, so nobody need make way."
        if best not in given:
            return False, "The best particle was drawn for no tournament, and has been lost."
        if len(changed) and cost[winners[changed[0]]] < cost[winners].max():
            return False, "The best particle should replace the winner with the highest cost."
    return True, "The better entrant wins, and the best particle always survives."


def mark_tournament(tournament: Callable[..., Any]) -> App:
    return marked(tournament, _grade_tournament)
