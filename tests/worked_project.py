"""A worked solution of the final project. It is for lecturers, and is not in the package.

It makes only choices that the page offers, and does not look at the best known price. For each
number of dipoles it tunes the layout with perfect parts. It then tries real parts, cheapest first.
"""

import itertools
import math
from functools import cache

from swarmbeam_widgets.capstone.project.acceptance import judge, without_errors
from swarmbeam_widgets.capstone.project.design import (
    CALIBRATIONS,
    FEWEST,
    MOST,
    SHIFTER_PRICES,
    price,
)
from swarmbeam_widgets.capstone.project.synthesis import Choices, most_gain, synthesise

STEPS = {"spacing": 0.01, "spread": 0.05, "length": 0.005, "height": 0.02}
RANGES = {"spacing": (0.4, 0.9), "spread": (0, 0.6), "length": (0.4, 0.52), "height": (0.1, 0.35)}
MARGINS_DB = [(3, 12), (2, 8), (4.5, 12), (2, 16), (3, 6), (1, 10), (4, 18), (6, 16)]
"""For the side lobes and the notch."""


def solve(asked):
    """The cheapest choices that were found to meet every requirement, or None."""
    layout = cache(lambda dipoles, delay_lines: tuned(asked, dipoles, delay_lines))
    counts = range(max(FEWEST, dipoles_needed(asked) - 1), MOST + 1)
    orders = itertools.product(counts, SHIFTER_PRICES, CALIBRATIONS, (False, True))
    for dipoles, bits, calibration, delay_lines in sorted(orders, key=lambda each: price(*each)):
        if hopeless(asked, dipoles, bits, calibration):
            continue
        chosen, room_db = layout(dipoles, delay_lines)
        parts = chosen._replace(phase_bits=bits, calibration=calibration)
        if room_db > 0.3 and (found := with_margins(asked, parts)):
            return found
    return None


def widest_spacing(asked):
    """At the top of the band, the skirt of the grating lobe just reaches the horizon."""
    edge = math.sin(math.radians(abs(asked.beam_deg) + asked.clear_deg))
    return min(1 / (1 + edge) / (1 + asked.band_percent / 200), RANGES["spacing"][1])


def dipoles_needed(asked):
    """From the width of a Chebyshev beam at its side-lobe level."""
    beam, edge = (math.radians(abs(asked.beam_deg) + off) for off in (0, asked.clear_deg))
    width = math.acosh(10 ** (-asked.sidelobe_db / 20)) / math.pi
    return math.ceil(1 + width / (math.sin(edge) - math.sin(beam)) / widest_spacing(asked))


def hopeless(asked, dipoles, bits, calibration):
    """Whether the stray field of the errors alone, or of the rounding, would fill the notch."""
    stray = math.radians(CALIBRATIONS[calibration].phase_deg) * 1.2 / math.sqrt(dipoles)
    rounding = 2 * math.pi / 2**bits / math.sqrt(12 * dipoles)
    return max(1.6 * stray, 0.6 * rounding) > 10 ** (asked.notch_db / 20)


def room(asked, chosen):
    """About how many dB the mask has to spare, and a fine for missing the gain or the match."""
    built = chosen.antenna(asked)
    weights = most_gain(asked, built, *MARGINS_DB[0])
    gain, lobes, notch, match = (c.margin for c in without_errors(asked, built, weights)[0])
    return min(lobes, notch / 2), 2 * max(0.05 - gain, 0) + 0.5 * max(0.1 - match, 0)


def tuned(asked, dipoles, delay_lines):
    """The layout, and its room less its fine."""
    measure = cache(lambda chosen: room(asked, chosen))

    def merit(chosen):
        spare, fine = measure(chosen)
        return spare - fine

    best = Choices(dipoles, round(widest_spacing(asked), 2), length=0.445, height=0.21)
    best = climbed(best._replace(delay_lines=delay_lines), "spacing", merit)
    spare, fine = measure(best)
    if spare > 0:
        for name in ("length", "height", "spacing") if fine else ("spread",):
            best = climbed(best, name, merit)
    return best, merit(best)


def climbed(best, name, merit):
    """One dimension is stepped up, or else down, for as long as that helps."""
    low, high = RANGES[name]
    start = best
    for step in (STEPS[name], -STEPS[name]):
        while low <= (value := round(getattr(best, name) + step, 3)) <= high:
            tried = best._replace(**{name: value})
            if merit(tried) < merit(best) + 0.01:
                break
            best = tried
        if best != start:
            break
    return best


def with_margins(asked, chosen):
    best_yield = 0
    for attempt, (lobes_db, notch_db) in enumerate(MARGINS_DB):
        tried = chosen._replace(sidelobe_margin_db=lobes_db, notch_margin_db=notch_db)
        report = judge(asked, synthesise(asked, tried))
        if report.works:
            return tried
        best_yield = max(best_yield, report.requirements[-1].value)
        if attempt >= 1 and best_yield < 35:
            break
    return None


def every_value(control):
    """All that one of the page's controls can be set to."""
    if hasattr(control, "options"):
        return list(control._options_values)
    if isinstance(control.value, bool):
        return [False, True]
    steps = round((control.max - control.min) / control.step)
    return [round(control.min + n * control.step, 9) for n in range(steps + 1)]
