"""Lesson 01: phasors adding up, steering, grating lobes and tapers."""

from typing import Any

import numpy as np

from swarmbeam import Result, Study, analyze
from swarmbeam.arrays.masks import CutMask
from swarmbeam_widgets.apps.exercise import (
    Exercise,
    Grade,
    choice_exercise,
    design_exercise,
    grade_by_verdict,
    number_exercise,
)
from swarmbeam_widgets.apps.explorer import Explorer
from swarmbeam_widgets.plots.linear import facts_line, result_plot, weights_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame
from swarmbeam_widgets.ui.page import App, menu, slider

TAPERS = {"uniform": "uniform", "Dolph-Chebyshev": "chebyshev", "Taylor": "taylor"}


def design(
    elements: int = 16,
    spacing: float = 0.5,
    steer: float = 0,
    taper: str = "uniform",
    sidelobes: float = -30,
    mask: dict[str, Any] | None = None,
) -> Result:
    weights = {"taper": taper, "steer_deg": steer}
    if taper != "uniform":
        weights["sidelobe_db"] = sidelobes
    # The lower corner only says which of several equal lobes is meant to be the beam.
    mask = mask or {"lower": [[steer, -100]]}
    return analyze(
        Study(array={"elements": elements, "spacing": spacing}, mask=mask, design=weights)
    )


def _controls(*names: str) -> dict[str, Any]:
    every = {
        "look": slider("Look at (°)", "The direction of the distant observer", 5, -90, 90, 0.5),
        "elements": slider("Elements", "How many radiators are in the line", 8, 1, 40),
        "steer": slider("Steer to (°)", "Where the phases point the beam", 0, -90, 90),
        "spacing": slider("Spacing (λ)", "From one element to the next", 0.5, 0.1, 1.5, 0.01),
        "taper": menu("Taper", "How the amplitudes fall towards the ends", TAPERS),
        "sidelobes": slider("Side lobes (dB)", "The level asked of the taper", -30, -50, -15),
    }
    return {name: every[name] for name in names}


def phasors() -> Explorer:
    """The elements' arrows, head to tail, beside the pattern that their sum traces."""

    def draw(look: float, **array: Any) -> Frame:
        result = design(**array)
        line = result.study.line()
        arrows = result.weights * line.steering(CutMask().at(look)) / np.abs(result.weights).sum()
        chain = np.append(0, np.cumsum(arrows)) - arrows.sum() / 2
        ends, level = chain[[0, -1]], max(float(result.pattern([look])[0]), -50)
        sums = [
            marks.line(ends.real, ends.imag, palette.BEST, "sum", width=5),
            marks.line(chain.real, chain.imag, name="elements"),
            marks.dots(chain.real, chain.imag),
        ]
        pattern = result_plot(result, CutMask())
        pattern["marks"].append(marks.dots(look, level, palette.BEST, "observer", size=12))
        axes = marks.axis("Real part", -0.6, 0.6), marks.axis("Imaginary part", -0.6, 0.6)
        plots = {"phasors": marks.plot("Phasors", *axes, sums, square=True), "pattern": pattern}
        return Frame(
            plots, f"At {look:g}° the sum is {abs(arrows.sum()):.0%} of its greatest length."
        )

    rows = {"phasors pattern pattern": 320}
    return Explorer(draw, rows, _controls("look", "elements", "steer"), _controls("spacing"))


def _pattern_and_weights(result: Result, mask: CutMask | None = None) -> Frame:
    plots = {"pattern": result_plot(result, mask), "weights": weights_plot(result.weights)}
    return Frame(plots, facts_line(result))


def _array_explorer(controls: dict[str, Any], advanced: dict[str, Any]) -> Explorer:
    def draw(**array: Any) -> Frame:
        return _pattern_and_weights(design(**array), CutMask())

    return Explorer(draw, {"pattern pattern weights": 280}, controls, advanced)


def predict_grating_lobe() -> Exercise:
    return choice_exercise(
        "Predict: with a spacing of 0.8 λ, what happens as the beam is steered from 0° to 30°?",
        {
            "The beam moves, and nothing else changes": "Look at the far side of the pattern.",
            "The side lobes rise by a few dB": "One of them rises far more than that.",
            "A second beam appears, as strong as the first": "It stands at −48.6°, where "
            "u = sin 30° − 1/0.8 = −0.75. Try it below.",
        },
        "A second beam appears, as strong as the first",
        hint="A phasor cannot tell a phase step ψ from ψ − 360°.",
    )


def grating_lobes() -> Explorer:
    controls = _controls("spacing", "steer")
    controls["spacing"].value = 0.8
    return _array_explorer(controls, _controls("elements"))


def tapers() -> Explorer:
    controls = _controls("taper", "sidelobes", "elements")
    controls["taper"].value, controls["elements"].value = "chebyshev", 16
    return _array_explorer(controls, _controls("spacing", "steer"))


BRIEF = {
    "upper": [[-90, -25], [22, -25], [22, 0], [38, 0], [38, -25], [90, -25]],
    "lower": [[29, -1], [31, -1]],
}


def _design_to_brief() -> Exercise:
    def draw(**array: Any) -> Frame:
        return _pattern_and_weights(design(20, mask=BRIEF, **array))

    def grade(**array: Any) -> Grade:
        return grade_by_verdict(design(20, mask=BRIEF, **array))

    controls = _controls("steer", "spacing", "taper", "sidelobes")
    return design_exercise(
        "3. Twenty elements must put a beam at 30°, inside 22°…38°, with everything else 25 dB "
        "down.",
        Explorer(draw, {"pattern pattern weights": 260}, controls),
        grade,
        solution={"steer": 30, "spacing": 0.6, "taper": "chebyshev", "sidelobes": -26},
        hint="Ask the taper for no more than you need. Then lengthen the array, up to a point.",
        worked="Steer to 30° with a Dolph-Chebyshev taper at −26 dB. At 0.5 λ the beam is too "
        "wide. "
        "At 0.6 λ it fits, and the grating lobe is still just beyond −90°.",
    )


def exercises() -> App:
    first_null = float(np.degrees(np.arcsin(1 / (10 * 0.5))))
    widest = 1 / (1 + np.sin(np.radians(45)))
    return App(
        number_exercise(
            "1. Ten equal elements stand 0.5 λ apart. At what positive angle is the first null?",
            first_null,
            0.3,
            "°",
            hint="The ten phasors must close into one ring: N·d·u = 1.",
            worked=f"u = 1/(N·d) = 0.2, so θ = arcsin 0.2 = {first_null:.2f}°.",
        ),
        number_exercise(
            "2. A radar scans to ±45°. At what spacing does a grating lobe's peak just reach −90°?",
            widest,
            0.01,
            "λ",
            hint="The grating lobe is at u = u₀ − 1/d. Put it at u = −1.",
            worked=f"d = 1/(1 + sin 45°) = {widest:.3f} λ. A real design stays a little below "
            "this, because the lobe's skirt arrives before its peak.",
        ),
        _design_to_brief(),
    )
