"""Lesson 17: a ring that turns its beam all round, its phase modes, and what it pays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from swarmbeam import Study
from swarmbeam.arrays.circle_mask import CircleMask, wrapped
from swarmbeam.arrays.directions import Directions
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.model import Array
from swarmbeam.arrays.units import to_db
from swarmbeam_widgets.apps.code_exercise import marked
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    number_exercise,
)
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.apps.playground import Playground
from swarmbeam_widgets.apps.scene_controls import draggable, linked
from swarmbeam_widgets.plots.linear import pattern_plot
from swarmbeam_widgets.plots.run import progress_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.page import App, menu, slider

COUNT, FLOOR_DB = 24, -40
DEGREES = np.linspace(-180, 180, 721)
CIRCLE = CircleMask()
PHI = marks.angle_axis("Angle φ (°)", -180, 180)
TARGET_RADIUS = 4.4
OMNI_RADIUS, MOST_RIPPLE_DB = 1.0, 1.0


def ring_study(count: int = COUNT, radius: float | None = None, kind: str = "cosine") -> Study:
    array = {"shape": "ring", "elements": count, "radius": radius}
    return Study(array=array, element={"kind": kind}, mask={"angle": "phi"})


RING = ring_study().radiators()
LINE = Study(
    array={"positions": [[0, (n - (COUNT - 1) / 2) / 2] for n in range(COUNT)], "facing": [90, 0]},
    element={"kind": "cosine"},
).radiators()


def most_gain(array: Array, degrees: float) -> np.ndarray:
    """Each element is fed in proportion to the field that it sends that way, and in phase."""
    return array.response(Directions(CIRCLE.at([degrees]))).rows(slice(None))[0].conj()


def efficiency_db(array: Array, weights: np.ndarray, degrees: Any) -> np.ndarray:
    """The power each way, against that of all the elements at their peak and in phase."""
    fed = array.count * np.vdot(weights, weights).real
    return to_db(array.powers(weights, CIRCLE.at(degrees))[CO] / max(fed, 1e-12))


def _from_above(weights: np.ndarray, aim_deg: float) -> marks.Plot:
    outwards, places = CIRCLE.at(np.arange(COUNT) * 360 / COUNT)[:2], RING.positions.T[:2]
    noses = np.stack([places, places + 0.3 * outwards], axis=-1)
    x, y, _ = TARGET_RADIUS * CIRCLE.at(aim_deg)
    field, rim = 10 ** (efficiency_db(RING, weights, DEGREES) / 20), np.hypot(*noses[:, 0, 1])
    reach = rim + (TARGET_RADIUS - rim - 0.3) * field / field.max()
    beam_x, beam_y, _ = reach * CIRCLE.at(DEGREES)
    drawn = [
        marks.line([0, x], [0, y], palette.BEST, dashed=True, width=1),
        marks.line(beam_x, beam_y, palette.SWARM, "its field"),
        marks.line(noses[0], noses[1], palette.MASK, width=1.5),
        marks.discs(places[0], places[1], 1.5 + 4.5 * abs(weights), palette.PATTERN),
    ]
    axes = marks.axis("x (λ)", -4.8, 4.8), marks.axis("y (λ)", -4.8, 4.8)
    grips = [marks.grip("target", x, y)]
    return marks.plot("The ring, and its feeds", *axes, drawn, square=True, grips=grips)


def turning() -> Explorer:
    def draw(aim: float) -> Frame:
        drawn, found = [], []
        for name, array, color in (
            ("line", LINE, palette.OTHERS[0]),
            ("ring", RING, palette.PATTERN),
        ):
            weights = most_gain(array, aim)
            drawn.append(marks.line(DEGREES, efficiency_db(array, weights, DEGREES), color, name))
            level = efficiency_db(array, weights, [aim])[0]
            found.append(
                f"The {name}: {level:z.1f} dB." if level > FLOOR_DB else f"The {name} is blind."
            )
        y = marks.axis("Against the line at broadside (dB)", FLOOR_DB, 3)
        plots = {"ring": _from_above(weights, aim), "pattern": marks.plot("Gain", PHI, y, drawn)}
        return Frame(plots, " ".join(reversed(found)))

    aim = slider("Beam (°)", "Where both arrays are steered; the line faces 0°", 30, -180, 180)
    explorer = Explorer(draw, {"ring ring pattern pattern pattern": 380}, {"aim": aim})
    draggable(explorer, target=lambda x, y: {"aim": np.degrees(np.arctan2(y, x))})
    return linked("ring", explorer)


def predict_cost() -> Exercise:
    return choice_exercise(
        "Predict: the ring gets twice as many elements, and twice the radius. How does it now "
        "compare with a line that has also been doubled, at the line's broadside?",
        {
            "It catches up": "However many there are, half of them face away.",
            "It is still 6 dB behind": "The share of elements that see any one way is the same.",
            "It falls further behind": "Both have doubled their gain.",
        },
        "It is still 6 dB behind",
        hint="In the picture, which elements are fed?",
    )


def mode_field(count: int, radius: float, mode: int, kind: str) -> np.ndarray:
    """The power round the circle in dB, against that of all the elements in phase."""
    weights = np.exp(2j * np.pi * mode * np.arange(count) / count)
    return efficiency_db(ring_study(count, radius, kind).radiators(), weights, DEGREES)


def _mode_frame(count: int, radius: float, mode: int, kind: str) -> Frame:
    level, number = mode_field(count, radius, mode, kind), np.arange(count)
    x, y = marks.axis("Element", 0, count + 1, step=1), marks.axis("Phase (°)", -195, 195, step=90)
    feeds = marks.dots(number + 1, wrapped(360 * mode * number / count))
    pattern = marks.line(DEGREES, level)
    plots = {
        "feeds": marks.plot("Feeds", x, y, [feeds]),
        "pattern": marks.plot(f"Mode {mode}", PHI, marks.axis("Strength (dB)", -60, 3), [pattern]),
    }
    ripple = f"a ripple of {np.ptp(level):.1f} dB" if np.ptp(level) < 60 else "nulls"
    status = f"At most {level.max():.1f} dB, with {ripple}."
    return Frame(plots, f"{status} The elements are {2 * np.pi * radius / count:.2f} λ apart.")


def phase_modes() -> Explorer:
    controls = {
        "mode": slider("Mode", "How many times the phase goes round the ring", 4, 0, 8),
        "radius": slider("Radius (λ)", "Of a ring of 16 elements", 0.8, 0.2, 2, 0.02),
        "kind": menu("Elements", "A cosine element faces outwards", ["isotropic", "cosine"]),
    }
    rows = {"feeds pattern pattern": 260}
    return linked("modes", Explorer(lambda **values: _mode_frame(16, **values), rows, controls))


def beam_at(aim: float) -> Study:
    """The ring with side lobes of −25 dB, beyond 25° to either side of `aim`."""
    start, stop = wrapped([aim + 25, aim - 25]).tolist()
    ends = [[start, stop]] if start < stop else [[-180, stop], [start, 180]]
    upper = [[[first, -25], [last, -25]] for first, last in ends]
    return ring_study().replace(mask={"upper": upper, "lower": [[aim, -0.5]]})


def search() -> Playground:
    def draw(run: Any) -> dict[str, marks.Plot]:
        problem, mask = run.problem, run.problem.masks[0]
        steered = np.exp(1j * problem.encoding.steering)
        weights = problem.weights(run.position) if run.iteration else steered
        return {
            "pattern": pattern_plot(problem.array, mask, weights[0]),
            "cost": progress_plot(run),
        }

    aim = slider("Beam (°)", "Where the mask leaves its window", 70, -180, 180, 5)
    return linked("search", Playground(beam_at, draw, {"pattern pattern cost": 290}, {"aim": aim}))


def omni_ripple_db(count: int) -> float:
    return float(np.ptp(mode_field(count, OMNI_RADIUS, 0, "cosine")))


def _grade_omni(count: int) -> Grade:
    if (ripple := omni_ripple_db(count)) > MOST_RIPPLE_DB:
        return False, f"The ripple is {ripple:.1f} dB."
    if any(omni_ripple_db(fewer) <= MOST_RIPPLE_DB for fewer in range(4, count)):
        return False, f"The ripple is only {ripple:.1f} dB, but fewer elements will do."
    return True, f"The ripple is {ripple:.1f} dB, with {count} elements."


def exercises() -> App:
    fewest = next(count for count in range(4, 33) if omni_ripple_db(count) <= MOST_RIPPLE_DB)
    omni = Explorer(
        lambda count: _mode_frame(count, OMNI_RADIUS, 0, "cosine"),
        {"feeds pattern pattern": 200},
        {"count": slider("Elements", "Round the mast", 6, 4, 32)},
    )
    return App(
        number_exercise(
            "1. Each element of a ring of 40 has a cosine's field and a gain of 7.8 dBi. Leaving "
            "coupling aside, what is the most gain of the ring?",
            7.8 + 10 * np.log10(40 / 4),
            0.2,
            "dBi",
            hint="In a line at broadside, 40 elements would give 40 times the gain of one.",
            worked="A quarter of 40 is 10 times the gain of one: 7.8 + 10 = 17.8 dBi.",
        ),
        number_exercise(
            "2. A direction finder for 150 MHz is a ring 2.6 m across. What is its highest useful "
            "phase mode?",
            4,
            0.3,
            "",
            hint="Count the wavelengths round the ring. One is 2 m long.",
            worked="The circumference is π × 2.6 / 2 = 4.1 wavelengths, so mode 4.",
        ),
        design_exercise(
            f"3. Cosine elements round a mast, {OMNI_RADIUS:g} wavelength from its centre, are fed "
            f"alike. Find the fewest that serve all round within {MOST_RIPPLE_DB:g} dB.",
            omni,
            _grade_omni,
            solution={"count": fewest},
            hint="Mode 0 comes with modes N and −N. The ring must be too small for them.",
            worked=f"{fewest}. The ring is 6.3 wavelengths round, and modes beyond that die away.",
        ),
    )


def _grade_weights(best_weights: Callable[[np.ndarray, float, float], Any]) -> Grade:
    for count, radius, aim in ((24, 1.9, 0.3), (12, 1.0, 3.0), (31, 2.2, -2.0)):
        ring, degrees = ring_study(count, radius).radiators(), float(np.degrees(aim))
        weights = np.asarray(best_weights(2 * np.pi * np.arange(count) / count, radius, aim))
        if weights.shape != (count,) or weights.dtype.kind not in "fci":
            return False, f"It should return {count} numbers for {count} places."
        best = most_gain(ring, degrees)
        most, own = (efficiency_db(ring, each, [degrees])[0] for each in (best, weights))
        if most - own < 0.01:
            continue
        arriving = weights * best.conj()
        if abs(arriving.sum()) < 0.99 * abs(arriving).sum():
            cause = "The waves do not arrive in phase."
        elif abs(weights[abs(best) < 1e-6]).max() > 1e-6:
            cause = "It feeds elements that face away."
        else:
            cause = "Each amplitude should be in proportion to that element's field."
        short = f"its gain is {most - own:.1f} dB short of the most"
        return False, f"With {count} elements, {short}. {cause}"
    return True, "No weights have more gain than these."


def mark_weights(best_weights: Callable[[np.ndarray, float, float], Any]) -> App:
    return marked(best_weights, _grade_weights)
