"""Lesson 03's single particle, which moves between two bests that stay where they are."""

from collections.abc import Callable
from typing import Any

import numpy as np

from swarmbeam import InputError
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.scene_controls import draggable
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.marks import Mark, Plot
from swarmbeam_widgets.ui.page import slider, tick_box

Rule = Callable[..., np.ndarray]
"""From x, v, p, g, r1 and r2, the new velocity."""

INERTIA, COGNITIVE, SOCIAL = palette.PATTERN, palette.OTHERS[1], palette.VIOLATION
"""The notebook's equation has its terms in the same colours."""
PATH = palette.OTHERS[0]
ROWS = {"plane plane plane trace trace": 380}
STEPS, WIDTH, HEIGHT = 40, 7, 4.5
"""The picture reaches this far to each side of the origin."""
START = {"x": (-4.5, -1.0), "v": (-1.0, 3.0), "p": (-1.5, 0.5), "g": (0.5, -3.0)}
SEED = 5
"""Its first factors are all large enough for their arrows to be seen."""
NAMES = {"x": "particle", "v": "velocity", "p": "own best", "g": "swarm's best"}


def factors(seed: int, random: bool = True) -> np.ndarray:
    """As [step, r1 or r2, coordinate]. If they are not random, each has its mean."""
    shape = (STEPS, 2, 2)
    return np.random.default_rng(seed).random(shape) if random else np.full(shape, 0.5)


def path(rule: Rule, start: dict[str, Any], draws: np.ndarray) -> np.ndarray:
    """The particle's places, as [step, coordinate], from its x, v, p and g at the start."""
    x, v, p, g = (np.array(start[name]) for name in "xvpg")
    places = [x]
    for r1, r2 in draws:
        v = np.asarray(rule(x.copy(), v, p.copy(), g.copy(), r1, r2))
        if v.shape != x.shape:
            raise InputError("the rule should return the new velocity, with the shape of x")
        x = x + v
        places.append(x)
    return np.array(places)


def _plane(title: str, start: dict[str, Any], drawn: list[Mark]) -> Plot:
    for name, color in (("x", palette.MASK), ("p", COGNITIVE), ("g", SOCIAL)):
        across, up = start[name]
        drawn.append(marks.dots(across, up, color, size=10))
        label_up = up + 0.5 if name == "p" else up - 0.55
        drawn.append(marks.texts(across, label_up, [f"{NAMES[name]}, {name}"]))
    first = marks.axis("First variable", -WIDTH, WIDTH)
    second = marks.axis("Second variable", -HEIGHT, HEIGHT)
    return marks.to_scale(marks.plot(title, first, second, drawn))


def _trace(places: np.ndarray, start: dict[str, Any]) -> Plot:
    steps = np.arange(len(places))
    drawn = [
        marks.line([0, STEPS], start["p"][0], COGNITIVE, "p", dashed=True),
        marks.line([0, STEPS], start["g"][0], SOCIAL, "g", dashed=True),
        marks.line(steps, places[:, 0], PATH, "x"),
        marks.dots(steps, places[:, 0], PATH, size=4),
    ]
    axes = marks.axis("Iteration", 0, STEPS), marks.axis("First variable", -WIDTH, WIDTH)
    return marks.plot("If p and g stay put", *axes, drawn)


def path_frame(rule: Rule) -> Frame:
    places = path(rule, START, factors(SEED))
    across, up = places.T
    faint = marks.line(across, up, PATH, width=1.2, opacity=0.35)  # it runs through the labels
    drawn = [faint, marks.dots(across, up, PATH, size=5)]
    plane = _plane(f"{STEPS} steps by your rule", START, drawn)
    return Frame({"plane": plane, "trace": _trace(places, START)})


def _arrow(tail: np.ndarray, tip: np.ndarray, color: str, name: str) -> Mark:
    return marks.arrows(complex(*tail), complex(*tip), 0.35, color, name) | {"width": 3.5}


def _guide(start: np.ndarray, end: np.ndarray, color: str) -> Mark:
    return marks.line([start[0], end[0]], [start[1], end[1]], color, width=1, dashed=True)


def _within_reach(coasted: np.ndarray, pulls: np.ndarray) -> Mark:
    """A box, since each coordinate has random factors of its own. `pulls` are at their fullest."""
    low = coasted + np.minimum(pulls, 0).sum(axis=0)
    high = coasted + np.maximum(pulls, 0).sum(axis=0)
    return marks.band([low[0], high[0]], low[1], high[1], palette.SWARM, "could land", 0.15)


def _step_frame(inertia: float, pull: float, seed: int, random: bool, **at: float) -> Frame:
    def terms(*state: np.ndarray) -> np.ndarray:
        x, v, p, g, r1, r2 = state
        return np.array([inertia * v, pull * r1 * (p - x), pull * r2 * (g - x)])

    start = {name: np.array([at[f"{name}1"], at[f"{name}2"]]) for name in START}
    x, v, p, g = start.values()
    draws = factors(seed, random)
    places = path(lambda *state: terms(*state).sum(axis=0), start, draws)
    coasted, recalled, landed = x + np.cumsum(terms(x, v, p, g, *draws[0]), axis=0)
    drawn = [
        marks.dots(places[2:, 0], places[2:, 1], PATH, size=4, opacity=0.35),
        _guide(x, x + v, INERTIA),
        _guide(x, p, COGNITIVE),
        _guide(x, g, SOCIAL),
        _arrow(x, coasted, INERTIA, "inertia"),
        _arrow(coasted, recalled, COGNITIVE, "cognitive"),
        _arrow(recalled, landed, SOCIAL, "social"),
        marks.dots(landed[0], landed[1], PATH, "lands", size=10),
        marks.texts(x[0] + v[0], x[1] + v[1] + 0.5, ["velocity, v"]),
    ]
    if random:
        drawn.insert(0, _within_reach(coasted, pull * np.array([p - x, g - x])))
    plane = _plane("One step", start, drawn)
    plane["grips"] = [
        marks.grip("v", x[0] + v[0], x[1] + v[1], INERTIA),
        marks.grip("x", x[0], x[1], palette.MASK),
        marks.grip("p", p[0], p[1], COGNITIVE),
        marks.grip("g", g[0], g[1], SOCIAL),
    ]
    r1, r2 = (f"({first:.2f}, {second:.2f})" for first, second in draws[0])
    status = f"With r₁ = {r1} and r₂ = {r2}, it lands at ({landed[0]:z.1f}, {landed[1]:z.1f})."
    status += " The faint dots are where it goes after that."
    return Frame({"plane": plane, "trace": _trace(places, start)}, status.replace("-", "−"))


def _moving(name: str) -> Callable[[float, float], dict[str, float]]:
    return lambda across, up: {f"{name}1": across, f"{name}2": up}


def scene(motion: dict[str, Any]) -> Explorer:
    """`motion` has the sliders for the inertia and the pull."""
    controls = motion | {"seed": slider("Seed", "Another draw of the random factors", SEED, 0, 20)}
    advanced = {"random": tick_box("Random factors", "Untick it to hold each at ½", True)}
    for name, (across, up) in START.items():
        about = f"The {NAMES[name]}, along the"
        advanced[f"{name}1"] = slider(f"{name}₁", f"{about} first axis", across, -WIDTH, WIDTH, 0.1)
        advanced[f"{name}2"] = slider(f"{name}₂", f"{about} second axis", up, -HEIGHT, HEIGHT, 0.1)

    def throw(across: float, up: float) -> dict[str, float]:
        return {"v1": across - advanced["x1"].value, "v2": up - advanced["x2"].value}

    explorer = Explorer(_step_frame, ROWS, controls, advanced)
    return draggable(explorer, x=_moving("x"), p=_moving("p"), g=_moving("g"), v=throw)
