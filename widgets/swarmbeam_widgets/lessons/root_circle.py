"""Schelkunoff's circle for lesson 16: roots to drag and flip, beside the design that they make."""

from typing import Any

import anywidget
import numpy as np
import traitlets

from swarmbeam import Result, Study, analyze
from swarmbeam_widgets.plots.linear import result_plot
from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.live_view import Frame, LiveView, static
from swarmbeam_widgets.ui.page import App, button, help_text, row, styled

Roots = list[list[float]]
"""Each is a radius, and an angle in degrees."""

FLAT_TOP = Study(
    array={"elements": 8},
    mask={
        "upper": [[-90, -18], [-42, -18], [-42, 0], [42, 0], [42, -18], [90, -18]],
        "lower": [[-24, -2], [24, -2]],
    },
)
START: Roots = [[0.6, 45], [0.55, 0], [0.6, -45], [1, -125], [1, -160], [1, 160], [1, 125]]
GESTURES = (
    "Drag a root to move it. Click or tap it to flip it to its dotted mirror image. By keyboard: "
    "Tab to a root; ← and → turn it, ↑ and ↓ move it out and in, and Enter flips it."
)


def design(roots: Roots) -> Result:
    radii, degrees = np.transpose(roots)
    highest_power_first = np.poly(radii * np.exp(1j * np.radians(degrees)))
    return analyze(FLAT_TOP, highest_power_first[::-1])


def loads(result: Result) -> np.ndarray:
    """Each amplifier's power, as a share of the strongest one's."""
    power = np.abs(result.weights) ** 2
    return power / power.max()


def figures(result: Result) -> str:
    metrics = result.beams[0].metrics
    return f"efficiency {metrics.efficiency_db:.2f} dB, EIRP {metrics.eirp_db:.2f} dB"


class RootCircle(anywidget.AnyWidget):
    """The complex plane, on which the roots in `value` can be dragged and flipped."""

    _esm = static("panel.js", "root_circle.js")
    plot = traitlets.Dict().tag(sync=True)
    value: Any = traitlets.List().tag(sync=True)

    def __init__(self, roots: Roots) -> None:
        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 121))
        drawn = [marks.line(circle.real, circle.imag, palette.MASK, "unit circle", width=1.5)]
        x = marks.axis("Real part of z (no unit)", -2.15, 2.15, step=1)
        y = marks.axis("Imaginary part of z (no unit)", -2.15, 2.15, step=1)
        super().__init__(value=roots, plot=marks.plot("Roots", x, y, drawn, square=True))


class RootBench(App):
    """The circle, with the pattern and the loads. Its `value` lets an exercise mark the roots."""

    value: Any = traitlets.List()

    def __init__(self) -> None:
        self._first = design(START)
        self.circle = styled(RootCircle(START), "sb-circle")
        self.view = styled(LiveView({"pattern": 190, "loads": 160}), "sb-beside-circle")
        reset = button("Reset", "Put the roots back where they began", self._reset)
        super().__init__(row(self.circle, self.view), row(reset, help_text(GESTURES)))
        self.observe(lambda _: self._draw(), "value")
        traitlets.link((self.circle, "value"), (self, "value"))

    def _reset(self) -> None:
        self.value = START

    def _draw(self) -> None:
        result, angles = design(self.value), np.linspace(-90, 90, 541)
        before = marks.line(
            angles, self._first.pattern(angles), palette.OTHERS[0], "at first", width=5, opacity=0.4
        )
        number = np.arange(len(result.weights)) + 1
        drawn = [
            marks.stems(number, 100 * loads(result), name="now"),
            marks.dots(number, 100 * loads(self._first), palette.OTHERS[0], "at first", size=7),
        ]
        x = marks.axis("Element", 0, len(number) + 1, step=1)
        plots = {
            "pattern": result_plot(result, behind=[before]),
            "loads": marks.plot("Amplifiers", x, marks.axis("Load (%)", 0, 110), drawn),
        }
        status = f"Mask {result.headline()}: {figures(result)}"
        self.view.show(Frame(plots, status, "good" if result.met else "bad"))
