"""Lesson 14's picture of one phase shifter."""

import numpy as np

from swarmbeam_widgets.ui import marks, palette
from swarmbeam_widgets.ui.marks import Plot

MOST_TICKS = 256
"""Any more would run together."""


def dial_plot(number: int, bits: int, designed: float, asked: float, built: float) -> Plot:
    """A tick for each setting, and a grip at the phase that is `asked` for. Phases in radians."""
    rim = np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    settings = np.exp(2j * np.pi * np.linspace(0, 1, min(2**bits, MOST_TICKS), endpoint=False))
    ticks = np.outer(settings, [0.88, 1])
    wanted, grip = np.exp(1j * designed), 1.1 * np.exp(1j * asked)
    drawn = [
        marks.line(rim.real, rim.imag, palette.MASK, width=1),
        marks.line(ticks.real, ticks.imag, palette.MASK, width=1),
        marks.line([0, wanted.real], [0, wanted.imag], palette.OTHERS[0], "designed", dashed=True),
        marks.arrows(0, 0.88 * np.exp(1j * built), 0.15, name="set"),
    ]
    axis = marks.axis("", -1.25, 1.25)
    grips = [marks.grip("turn", grip.real, grip.imag)]
    return marks.plot(f"Shifter {number}", axis, axis, drawn, square=True, grips=grips)
