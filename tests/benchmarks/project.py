"""Who passes the final project, on the briefs of the numbers 1 to 50."""

import random
import time
from collections import Counter

import worked_project
from swarmbeam_widgets.capstone.project.acceptance import judge
from swarmbeam_widgets.capstone.project.briefs import brief
from swarmbeam_widgets.capstone.project.synthesis import Choices, synthesise
from swarmbeam_widgets.lessons.final_project import controls

NUMBERS = range(1, 51)
GUESSES = 10


def measure():
    values = {name: worked_project.every_value(control) for name, control in controls().items()}
    total = len(NUMBERS)
    yield "the defaults", f"{sum(passes(n, Choices()) for n in NUMBERS)} of {total} pass"

    by_any = set()
    for name, settings in values.items():
        tried = [(n, value) for n in NUMBERS for value in settings]
        won = [(n, value) for n, value in tried if passes(n, Choices(**{name: value}))]
        most = max(Counter(value for _, value in won).values(), default=0)
        by_any |= (briefs := {n for n, _ in won})
        yield (
            f"{name} alone, at {len(settings)} values",
            f"{most} pass at its best one value, and {len(briefs)} at the best for each brief",
        )
    yield "the best single change for each brief", f"{len(by_any)} of {total} pass"

    chance, started = random.Random(0), time.process_time()
    guessed = [
        report(n, Choices(**{name: chance.choice(each) for name, each in values.items()})).passed
        for n in NUMBERS
        for _ in range(GUESSES)
    ]
    each_ms = 1000 * (time.process_time() - started) / len(guessed)
    yield "every control at random", f"{sum(guessed)} of {len(guessed)} pass; {each_ms:.0f} ms each"

    started = time.process_time()
    worked = [report(n, worked_project.solve(brief(n)) or Choices()) for n in NUMBERS]
    seconds = (time.process_time() - started) / total
    scores = [each.score for each in worked]
    yield (
        "the worked solution",
        f"{sum(each.passed for each in worked)} of {total} pass, with scores of {min(scores)} to "
        f"{max(scores)}; {seconds:.1f} s each",
    )


def report(number, chosen):
    return judge(brief(number), synthesise(brief(number), chosen))


def passes(number, chosen):
    """What is over the budget need not be solved."""
    return chosen.price <= brief(number).budget and report(number, chosen).passed
