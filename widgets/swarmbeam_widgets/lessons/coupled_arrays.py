"""Lesson 18: a notch that coupling fills, embedded patterns, the active match, and the mend."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from swarmbeam import Study, analyze, load_study, solve
from swarmbeam.arrays.elements import CO
from swarmbeam.arrays.units import to_db
from swarmbeam.study.ideal import ideal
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
from swarmbeam_widgets.plots.linear import (
    ANGLE_LABELS,
    cut_mask,
    pattern_db,
    pattern_plot,
    result_plot,
    weights_plot,
)
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView
from swarmbeam_widgets.ui.page import App, slider

LINE = load_study("coupled-12")
MASK, COUNT = cut_mask(LINE), 12
DEGREES, NOTCH = np.linspace(-90, 90, 721), np.linspace(-42, -34, 81)
SCAN = np.arange(0, 75.5, 1)
ANGLE = marks.angle_axis(ANGLE_LABELS["broadside"], -90, 90, "broadside")
WIDE_SCAN_DEG, WIDE_SCAN_SWR = 60, 3.0
GRIP_X = 3.25  # just beyond the last dipole


@cache
def unaware() -> np.ndarray:
    """The weights of most gain for the ideal array."""
    return solve(ideal(LINE)).weights


def built(spacing: float = 0.5, height: float = 0.2) -> Study:
    return LINE.replace(array={"spacing": spacing}, element={"height": height})


def notch_db(study: Study, weights: np.ndarray) -> float:
    return float(pattern_db(study.radiators(), MASK, weights, NOTCH).max())


def _side_view(study: Study) -> marks.Plot:
    """The dipoles point at the reader. An arch joins two whose ports pass a wave between them."""
    dipoles = study.coupled_dipoles()
    wires, passed = dipoles.wires, np.abs(dipoles.network.s)
    currents = np.abs(wires.embedded()[:, wires.modes // 2] @ unaware())
    x, height = wires.centres[:, 0], study.element.height or 0
    drawn = [
        marks.band([-3.2, 3.6], -0.06, 0, palette.MASK, "ground"),
        marks.line(np.c_[x, x], [0, height], palette.MASK, width=1),
        marks.line([x[0], GRIP_X], height, palette.MASK, width=1, dashed=True),
    ]
    along = np.linspace(0, 1, 17)
    for apart in (1, 2, 3):
        across = x[:-apart, None] + np.outer(x[apart:] - x[:-apart], along)
        arch = height + 0.045 * apart * np.sin(np.pi * along)
        width = 14 * float(np.diag(passed, apart).mean())
        name = "coupling" if apart == 1 else ""
        drawn.append(marks.line(across, arch, palette.OTHERS[1], name, width=width))
    drawn.append(marks.discs(x, height, 7 * currents / currents.max(), palette.PATTERN))
    axes = marks.axis("x (λ)", -3.2, 3.6), marks.axis("Height (λ)", -0.06, 0.56)
    grips = [marks.grip("height", GRIP_X, height)]
    return marks.plot("The dipoles, end on", *axes, drawn, grips=grips)


def _height() -> Any:
    return slider("Height (λ)", "Of the dipoles above the ground plane", 0.2, 0.1, 0.4, 0.01)


def filling() -> Explorer:
    def draw(height: float) -> Frame:
        real = built(height=height)
        alone = pattern_db(ideal(real).radiators(), MASK, unaware(), DEGREES)
        behind = [marks.line(DEGREES, alone, palette.OTHERS[0], "no coupling", width=1.2)]
        plots = {
            "array": _side_view(real),
            "pattern": pattern_plot(real.radiators(), MASK, unaware(), behind),
        }
        without, within = notch_db(ideal(real), unaware()), notch_db(real, unaware())
        return Frame(
            plots, f"The notch is at {within:.1f} dB, and without coupling at {without:.1f} dB."
        )

    explorer = Explorer(draw, {"array pattern": 320}, {"height": _height()})
    return linked("dipoles", draggable(explorer, height=lambda x, y: {"height": y}))


def show(weights: np.ndarray) -> App:
    """Twelve weights, beside the pattern that they give on the coupled dipoles."""
    result, view = analyze(LINE, weights), LiveView({"weights pattern pattern": 250})
    plots = {"weights": weights_plot(result.weights), "pattern": result_plot(result)}
    view.show(Frame(plots, f"The notch is at {notch_db(LINE, result.weights):.1f} dB."))
    return App(view)


def embedded_db(port: int) -> np.ndarray:
    """One port's pattern, from its own peak."""
    power = LINE.radiators().powers(np.eye(COUNT)[port - 1], MASK.at(DEGREES))[CO]
    return to_db(power / power.max())


def embedded() -> Explorer:
    power = ideal(LINE).radiator().powers(MASK.at(DEGREES))[CO]
    alone = marks.line(DEGREES, to_db(power / power.max()), palette.OTHERS[0], "alone", width=1.2)

    def draw(port: int) -> Frame:
        drawn = [alone, marks.line(DEGREES, embedded_db(port), name=f"port {port}")]
        return Frame(
            {
                "pattern": marks.plot(
                    "Embedded pattern", ANGLE, marks.axis("Level (dB)", -15, 1), drawn
                )
            }
        )

    port = slider("Port", "The one that is fed", 1, 1, COUNT)
    return linked("embedded", Explorer(draw, {"pattern": 250}, {"port": port}))


def predict_match() -> Exercise:
    return choice_exercise(
        "Predict: each port has been matched perfectly, one at a time, with loads on the others. "
        "Now all are driven, and the beam is steered. What does each amplifier see?",
        {
            "A perfect match": "That measurement had no waves from the neighbours in it.",
            "A mismatch that is always the same": "The neighbours' waves arrive with their phases.",
            "A mismatch that depends on the angle": "Steering turns the phases of what leaks in.",
        },
        "A mismatch that depends on the angle",
        hint="An amplifier cannot tell a reflection from a wave that a neighbour has sent.",
    )


def scan_swr(spacing: float, height: float) -> np.ndarray:
    """[angle of `SCAN`, port], for equal amplitudes."""
    dipoles = built(spacing, height).coupled_dipoles()
    steered = np.exp(-2j * np.pi * np.outer(np.sin(np.radians(SCAN)), dipoles.positions[:, 0]))
    return dipoles.network.swr(steered)


def _scanner() -> Explorer:
    def draw(spacing: float, height: float) -> Frame:
        swr = np.minimum(scan_swr(spacing, height), 100).T
        drawn = [
            marks.line(SCAN, swr, palette.SWARM, "each port", width=1),
            marks.line(SCAN, swr[5], name="port 6"),
        ]
        axes = (
            marks.axis("The beam, from broadside (°)", 0, SCAN[-1], step=15),
            marks.axis("Active SWR", 1, 8),
        )
        worst = swr[5, SCAN <= WIDE_SCAN_DEG].max()
        status = f"As far as {WIDE_SCAN_DEG}°, port 6 has at most {worst:.2f}."
        return Frame({"scan": marks.plot("The match against scan", *axes, drawn)}, status)

    spacing = slider("Spacing (λ)", "From one dipole to the next", 0.5, 0.4, 0.8, 0.01)
    return Explorer(draw, {"scan": 250}, {"spacing": spacing, "height": _height()})


def scanning() -> Explorer:
    return linked("scan", _scanner())


def limited(most_swr: float) -> Study:
    return LINE.replace(ports={"max_active_swr": most_swr}, search={"evaluations": 1500})


def mending() -> Playground:
    def draw(run: Any) -> dict[str, marks.Plot]:
        problem, number = run.problem, np.arange(COUNT) + 1
        weights = problem.weights(run.position)[0] if run.iteration else unaware()
        drawn = [
            marks.stems(number, np.minimum(run.study.network().swr(weights), 10)),
            marks.line([0, COUNT + 1], problem.ports.most_swr, palette.MASK, "limit", dashed=True),
        ]
        axes = marks.axis("Port", 0, COUNT + 1, step=1), marks.axis("Active SWR", 1, 3.5)
        return {
            "pattern": pattern_plot(problem.array, MASK, weights),
            "swr": marks.plot("Match", *axes, drawn),
        }

    most = slider("Most SWR", "The limit on every port's active SWR", 2, 1.7, 3, 0.05)
    rows = {"pattern pattern swr": 280}
    return linked("mend", Playground(limited, draw, rows, {"most_swr": most}))


def _grade_wide_scan(spacing: float, height: float) -> Grade:
    worst = scan_swr(spacing, height)[SCAN <= WIDE_SCAN_DEG, 5].max()
    widest = 1 / (1 + np.sin(np.radians(WIDE_SCAN_DEG)))
    if worst <= WIDE_SCAN_SWR and spacing > widest:
        return False, "The match will do, but at that spacing a grating lobe is in view."
    return bool(worst <= WIDE_SCAN_SWR), f"Port 6 has an active SWR of up to {worst:.2f}."


def exercises() -> App:
    return App(
        number_exercise(
            "1. Two ports are each matched, and S₁₂ is 0.2. They are fed in phase, with amplitudes "
            "of 1 and 0.4. What is the active SWR of the weaker?",
            3,
            0.05,
            "",
            hint="Its reflection is what leaks in, over what it is fed.",
            worked="Γ = 0.2 × 1 / 0.4 = 0.5, and (1 + 0.5) / (1 − 0.5) = 3.",
        ),
        choice_exercise(
            "2. You have a solver's model of a patch array. What should it export, for a design "
            "with a deep notch?",
            {
                "One patch's pattern, alone": "That is the ideal array, which filled the notch.",
                "The middle patch's embedded pattern": "Better; but it is the ends that differ.",
                "Every port's embedded pattern, with phase": "With those, the sum is exact.",
            },
            "Every port's embedded pattern, with phase",
            hint="Which of them makes the lesson's formula for F exact?",
        ),
        design_exercise(
            f"3. Choose a spacing and a height for scanning to {WIDE_SCAN_DEG}°, with no grating "
            f"lobe, and the active SWR of port 6 at {WIDE_SCAN_SWR:g} or less.",
            _scanner(),
            _grade_wide_scan,
            solution={"spacing": 0.4, "height": 0.17},
            hint="Lesson 01 gives the widest spacing. The match suffers well before that.",
            worked="A spacing of 0.4 keeps the grating lobe far off. A height of 0.17 suits it.",
        ),
    )


def _grade_swr(active_swr: Callable[[np.ndarray, np.ndarray], Any]) -> Grade:
    network, x = LINE.coupled_dipoles().network, np.arange(COUNT) / 2
    for name, weights in {
        "equal weights": np.ones(COUNT, complex),
        "a beam at 30°": np.exp(-1j * np.pi * x),
        "the lesson's design": unaware(),
    }.items():
        theirs = np.asarray(active_swr(network.s.copy(), weights.copy()))
        ours = network.swr(weights)
        if theirs.shape != ours.shape or theirs.dtype.kind != "f":
            return False, f"It should return {COUNT} real numbers."
        if not np.allclose(theirs, ours, rtol=1e-3):
            port = int(np.abs(theirs - ours).argmax())
            wrong = f"port {port + 1} should have {ours[port]:.2f}, and has {theirs[port]:.2f}"
            return False, f"With {name}, {wrong}."
    return True, "It holds for equal, steered and tapered weights."


def mark_swr(active_swr: Callable[[np.ndarray, np.ndarray], Any]) -> App:
    return marked(active_swr, _grade_swr)
