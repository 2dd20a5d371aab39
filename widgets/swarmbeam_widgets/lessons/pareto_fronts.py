"""Lesson 08: Jin and Rahmat-Samii's aperiodic array, and the front between two objectives."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from swarmbeam import Result, Study, analyze, load_study
from swarmbeam.arrays.masks import CutMask
from swarmbeam.optimize import mopso
from swarmbeam.runs.run import Run
from swarmbeam_widgets import recorded
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.origin import Origin
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.lessons.own_search import replay, still
from swarmbeam_widgets.plots.layouts import LOBES_LABEL, WIDTH_LABEL, front_of
from swarmbeam_widgets.plots.linear import result_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.page import App, slider

JIN = load_study("aperiodic-8")
BRIEF = JIN.replace(aperiodic={"sidelobe_db": -9, "null_width_deg": 9.6})
AXES = marks.axis(WIDTH_LABEL, 6, 32), marks.axis(LOBES_LABEL, -22, 0)
GAPS = ("centre", "second", "third", "outer")
PATCH, LENGTH = 0.48, 10
"""The least gap, and the most from end to end, in wavelengths."""


def spaced(spacings: Any, study: Study = JIN) -> Result:
    return analyze(study.replace(design={"spacings": spacings}))


def figures(result: Result) -> tuple[Any, Any]:
    """Width and side-lobe level."""
    return result.beams[0].metrics.null_width_deg, result.beams[0].metrics.sidelobe_db


@cache
def periodic() -> np.ndarray:
    """Rows of spacing, width and side-lobe level, for evenly spaced arrays."""
    return np.array([(d, *figures(spaced([d] * 7))) for d in np.linspace(10 / 7, 0.48, 24)]).T


def _front_plot(widths: Any, levels: Any, *more: marks.Mark, tip: str = "") -> marks.Plot:
    drawn = [
        marks.line(periodic()[1], periodic()[2], palette.OTHERS[0], "periodic"),
        marks.dots(widths, levels, palette.PATTERN, "front", size=4),
    ]
    return marks.plot("Trade-off", *AXES, [*drawn, *more], tip=tip)


def _summary(result: Result) -> str:
    return "Width {:.2f}°, side lobes {:.2f} dB".format(*figures(result))


def mirrored(gaps: Sequence[float]) -> Result:
    """The array with these four gaps, in wavelengths, from the centre outwards."""
    return spaced([*gaps[:0:-1], *gaps])


def gaps_after_drag(gaps: Sequence[float], element: int, x: float) -> np.ndarray:
    """One element of the right half goes as near to x as it can, and pushes any in its way."""
    places = np.cumsum(gaps) - gaps[0] / 2
    beside = PATCH * (np.arange(len(gaps)) - element)  # the nearest that each can be to it
    x = np.clip(round(x, 2), PATCH / 2 - beside[0], LENGTH / 2 - beside[-1])
    places[:element] = np.minimum(places, x + beside)[:element]
    places[element:] = np.maximum(places, x + beside)[element:]
    places[element] = x
    return np.diff(places, prepend=-places[0])


def eight_patches() -> Explorer:
    found = front_of(recorded.result("front")).T

    def draw(**gaps: float) -> Frame:
        result = mirrored([gaps[name] for name in GAPS])
        x, yours = result.line().x, np.array(figures(result), float)
        better = found[mopso.dominates(found, yours)]
        patches = [marks.band([at - 0.22, at + 0.22], -0.5, 0.5, palette.PATTERN) for at in x]
        ends = marks.line([[-LENGTH / 2], [LENGTH / 2]], [-1, 1], palette.MASK, dashed=True)
        reach = max(x[-1], LENGTH / 2) + 0.5
        axes = marks.axis("Position (λ)", -reach, reach), marks.axis("", -1, 1)
        grips = [marks.grip(name, at, 0) for name, at in zip(GAPS, x[4:], strict=True)]
        plots = {
            "places": marks.plot("Eight patches", *axes, [ends, *patches], grips=grips),
            "pattern": result_plot(result, CutMask()),
            "front": _front_plot(
                found[:, 0],
                found[:, 1],
                marks.band([0, yours[0]], -99, yours[1], palette.BEST, "better in both", 0.15),
                marks.dots(yours[0], yours[1], palette.BEST, "yours", size=12),
            ),
        }
        if result.line().length > LENGTH + 1e-6:
            return Frame(plots, f"{_summary(result)}. The array is longer than {LENGTH} λ.", "bad")
        beaten = f"{len(better)} of the front's {len(found)} designs beat yours"
        return Frame(plots, f"{_summary(result)}. {beaten}.")

    def dragged(element: int, x: float, y: float) -> dict[str, float]:
        gaps = [explorer.controls[name].value for name in GAPS]
        return dict(zip(GAPS, gaps_after_drag(gaps, element, x), strict=True))

    # Each slider reaches as far as a drag can, with the other gaps closed up.
    centre = {"centre": slider("Centre gap (λ)", "Between the middle two", 1.42, PATCH, 7.12, 0.02)}
    others = {
        name: slider(f"{name.title()} gap (λ)", "Mirrored", 1.43, PATCH, 3.8, 0.01)
        for name in GAPS[1:]
    }
    explorer = Explorer(draw, {"places places": 110, "pattern front": 260}, centre, others)
    drags = {name: partial(dragged, element) for element, name in enumerate(GAPS)}
    return linked("top", draggable(explorer, **drags))


def show(objectives: ArrayLike, kept: np.ndarray | None = None) -> App:
    """A dot for each row of width and side-lobe level. Those that are `kept` stand out."""
    widths, levels = np.asarray(objectives).T
    drawn = [marks.dots(widths, levels, palette.MASK, "designs", size=5, opacity=0.6)]
    if kept is not None:
        drawn.append(marks.dots(widths[kept], levels[kept], palette.PATTERN, "front", size=8))
    return still(Frame({"front": marks.plot("Trade-off", *AXES, drawn)}), {"front": 260})


def show_flight(history: Sequence[tuple[np.ndarray, np.ndarray]]) -> Explorer:
    """For each iteration, `history` has the objectives of the particles and of the archive."""
    widths, levels = front_of(recorded.result("front"))
    order = widths.argsort()
    long_search = marks.line(widths[order], levels[order], palette.MASK, "a long search", width=1)

    def draw(now: int) -> Frame:
        particles, archive = history[now]
        flying = marks.dots(particles[:, 0], particles[:, 1], palette.BEST, "particles", size=7)
        plot = _front_plot(archive[:, 0], archive[:, 1], long_search, flying)
        return Frame({"front": plot}, f"The archive holds {len(archive)} designs.")

    return replay(draw, len(history), {"front": 280})


def front() -> App:
    found = recorded.result("front")
    widths, levels = front_of(found)

    def draw(width: float) -> Frame:
        chosen = spaced((found.front or [])[np.abs(widths - width).argmin()].design["spacings"])
        even = spaced([np.interp(figures(chosen)[0], periodic()[1], periodic()[0])] * 7)
        angles = np.linspace(-90, 90, 721)
        behind = marks.line(angles, even.pattern(angles), palette.OTHERS[0], "periodic", width=1.2)
        places = [
            marks.dots(chosen.line().x, 1, size=12),
            marks.dots(even.line().x, -1, palette.OTHERS[0], size=12),
        ]
        axes = marks.axis("Position (λ)", -5.4, 5.4), marks.axis("", -2, 2, step=10)
        picked = marks.dots(*figures(chosen), palette.BEST, size=13)
        plots = {
            "front": _front_plot(widths, levels, picked, tip="Click to pick a design"),
            "pattern": result_plot(chosen, CutMask(), [behind]),
            "places": marks.plot("The two arrays", *axes, places),
        }
        return Frame(
            plots,
            f"{_summary(chosen)}. Evenly spaced: {_summary(even).lower()}.".replace("db", "dB"),
        )

    width = slider("Width (°)", "Picks the nearest design on the front", 9.3, 6.5, 30, 0.1)
    explorer = Explorer(draw, {"front pattern": 270, "places places": 105}, {"width": width})

    def clicked(panel: str, x: float, y: float) -> None:
        if panel == "front":
            width.value = widths[np.hypot(widths - x, levels - y).argmin()]

    explorer.view.on_click = clicked
    return App(explorer, Origin("front"))


def predict_weighted_sum() -> Exercise:
    return choice_exercise(
        "Predict: you minimise side lobes + k × width, for every k in turn. Do you get the whole "
        "front?",
        {
            "Yes: each k gives its own point": "Lay a ruler against the front from below, and "
            "tilt it.",
            "No: the dents are never reached": "A sum is a straight line pushed up against the "
            "front. It touches only the parts that bulge towards it.",
            "No: only the two ends": "A bulge between the ends is reached too.",
        },
        "No: the dents are never reached",
        hint="On the plot, designs with equal sums lie on a straight line.",
    )


def growing_front() -> Playground:
    def study(**search: Any) -> Study:
        return JIN.replace(search=search | {"iterations": 600})

    def draw(run: Run) -> dict[str, marks.Plot]:
        optimiser: Any = run.optimiser
        (levels, widths), now = optimiser.front.reshape(-1, 2).T, optimiser.values.reshape(-1, 2)
        particles = marks.dots(now[:, 1], now[:, 0], palette.BEST, "particles", size=7)
        return {"front": _front_plot(widths, levels, particles)}

    controls = {
        "turbulence_chance": slider(
            "Turbulence", "The chance of a random push", 0.02, 0, 0.5, 0.01
        ),
        "seed": slider("Seed", "Another seed is another start", 0, 0, 20),
    }
    return linked("search", Playground(study, draw, {"front": 300}, controls))


def _by_hand() -> Exercise:
    def result(centre: float, second: float, third: float, outer: float) -> Result:
        return spaced([outer, third, second, centre, second, third, outer], BRIEF)

    def draw(**gaps: float) -> Frame:
        design = result(**gaps)
        status = f"{_summary(design)}, length {design.line().length:.2f} λ"
        return Frame({"pattern": result_plot(design, CutMask())}, status)

    gaps = {name: slider(f"{name.title()} gap (λ)", "Mirrored", 1.4, 0.5, 3, 0.01) for name in GAPS}
    return design_exercise(
        "3. Place eight elements within 10 λ, for a width of at most 9.6° and side lobes of −9 dB.",
        Explorer(draw, {"pattern": 240}, gaps),
        lambda **values: grade_by_verdict(result(**values)),
        solution=dict(zip(GAPS, (0.98, 2.17, 1.13, 1.21), strict=True)),
        hint="Use the whole length. Make the second gap about twice as wide as the others.",
        worked="The paper's design A: 0.98, 2.17, 1.13 and 1.21.",
    )


def exercises() -> App:
    lobe = float(np.degrees(np.arcsin(0.7)))
    return App(
        number_exercise(
            "1. Five designs have (width, side lobes) of (9, −8), (10, −11), (11, −10), (12, −11) "
            "and (14, −13). How many are on the front?",
            3,
            0.1,
            "",
            hint="Strike out each one for which another is no wider and no higher.",
            worked="Three. (10, −11) dominates both (11, −10) and (12, −11).",
        ),
        number_exercise(
            "2. Eight elements are spread evenly over 10 λ. At what positive angle is their "
            "grating lobe?",
            lobe,
            0.5,
            "°",
            hint="There are seven gaps, and the lobe is at u = 1/d.",
            worked=f"d = 10/7, so u = 0.7 and θ = {lobe:.1f}°.",
        ),
        _by_hand(),
    )


def _grade_dominates(dominates: Callable[..., Any]) -> Grade:
    cases = (
        ([9, -12], [11, -10], True, "is better in both"),
        ([11, -10], [9, -12], False, "is worse in both"),
        ([9, -8], [14, -9], False, "is narrower, but pays for it in side lobes"),
        ([10, -15], [9, -8], False, "has lower side lobes, but pays for them in width"),
        ([10, -11], [12, -11], True, "ties in one objective, and wins the other"),
        ([10, -12], [10, -11], True, "ties in one objective, and wins the other"),
        ([10, -11], [10, -11], False, "is better in nothing"),
        ([9, -12, 5], [11, -10, 4], False, "is worse in a third objective"),
        ([9, -12, 4], [9, -12, 5], True, "ties in two objectives, and wins the third"),
    )
    for a, b, wanted, why in cases:
        given = dominates(np.array(a, float), np.array(b, float))
        if not isinstance(given, bool | np.bool_):
            return False, "It should return a single True or False."
        if given != wanted:
            return False, f"For a = {a} and b = {b} it says {given}, but a {why}."
    return True, "No worse in any objective, and better in one."


def mark_dominates(dominates: Callable[..., Any]) -> App:
    return marked(dominates, _grade_dominates)
