"""Lesson 04: Arce, Covarrubias and Panduro's three experiments and two costs."""

from swarmbeam import load_study
from swarmbeam.results.comparison import wilson_interval
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    grade_on_seeds,
    number_exercise,
)
from swarmbeam_widgets.apps.experiment import Experiment
from swarmbeam_widgets.dashboards.race import Race
from swarmbeam_widgets.ui.method_menu import MethodMenu
from swarmbeam_widgets.ui.page import App, menu, table

PUBLISHED_SECONDS = {
    "arce-tradeoff": ("1: 10 elements, no mask", 10.3, 8.0),
    "arce-broadside-db": ("2: 15 elements, broadside", 176.6, 83.1),
    "arce-null-db": ("3: 30 elements, a notch", 943.3, 466.9),
}
"""Their table I: the GA's time, then PSO's."""


def race() -> Race:
    return Race("broadside-15", ("pso", "ga"), many=False)


def experiments() -> Experiment:
    return Experiment(
        {
            "1: no mask": "arce-tradeoff",
            "2: broadside": {"(dB²)": "arce-broadside-db", "(linear)": "arce-broadside-linear"},
            "3: a notch": {"(dB²)": "arce-null-db", "(linear)": "arce-null-linear"},
        }
    )


def beside_the_paper() -> App:
    def ratio(ga: float | None, pso: float | None) -> str:
        return f"{ga / pso:.1f}×" if ga and pso else "neither met the mask"

    rows = []
    for name, (title, ga_seconds, pso_seconds) in PUBLISHED_SECONDS.items():
        pso, ga = (recorded.comparison(name).methods[method] for method in ("pso", "ga"))
        ours = (
            ratio(ga.mean_seconds, pso.mean_seconds),
            ratio(ga.mean_evaluations, pso.mean_evaluations),
        )
        rows.append([title, ratio(ga_seconds, pso_seconds), *ours])
    return table(["GA ÷ PSO, dB² cost", "Time, paper", "Time, here", "Evaluations, here"], rows)


def predict_cost() -> Exercise:
    return choice_exercise(
        "Predict: the third mask has a −50 dB notch. With which cost will PSO meet it more often?",
        {
            "dB squared, which sees the notch best": "The paper chose that one. Look at "
            "experiment 3.",
            "Linear, which sees the main beam best": "It shapes the beam first, and its landscape "
            "is far smoother. Choose experiment 3 below.",
            "It makes no difference": "Both are zero for the same designs, but the way there "
            "differs.",
        },
        "Linear, which sees the main beam best",
        hint="What does a level in dB do as a null moves across a sample?",
    )


def _grade_choice(method: str, cost: str) -> Grade:
    search = {"method": method, "cost": cost, "evaluations": 30_000}
    return grade_on_seeds(load_study("steered-null-30").replace(search=search), 4, 5)


def exercises() -> App:
    low, high = wilson_interval(9, 12)
    return App(
        number_exercise(
            "1. The GA has two individuals for each variable. How many evaluations do 500 "
            "generations take, for 30 elements with free amplitudes and phases?",
            60_000,
            200,
            "",
            hint="Each element brings two variables.",
            worked="60 variables, 120 individuals, and 120 × 500 = 60000 evaluations.",
        ),
        choice_exercise(
            "2. On twelve seeds each, method A succeeds 11 times and method B 9 times. What "
            "follows?",
            {
                "A is better": "Two runs more out of twelve happen easily by chance.",
                "They are equally good": "Failing to find a difference does not show that there "
                "is none.",
                "Too few runs to tell": f"9 of 12 fits any true rate from {low:.0%} to {high:.0%}.",
            },
            "Too few runs to tell",
            hint="Look at how wide the intervals in the table are, with 24 runs.",
        ),
        Exercise(
            "3. Meet the notched mask within 30,000 evaluations, on at least 4 of 5 seeds.",
            {
                "method": MethodMenu("Method", "The optimiser", ["ga", "pso"]),
                "cost": menu("Cost", "How excursions add up", ["db-squared", "db", "linear"]),
            },
            _grade_choice,
            solution={"method": "pso", "cost": "linear"},
            hint="Only one row of experiment 3 does well.",
            worked="PSO with the linear cost. Neither choice is enough without the other.",
        ),
    )
