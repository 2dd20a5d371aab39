"""What would help, after a search that did not meet its mask."""

from collections.abc import Callable

import numpy as np

from swarmbeam.arrays.autocorrelation import Feasibility, most_margin
from swarmbeam.arrays.line import Line
from swarmbeam.study.study import Study
from swarmbeam.study.tables.array import WeightsTable


def advise(study: Study, bound: Feasibility | None, tick: Callable[[], None]) -> list[str]:
    if bound is None or bound.margin_db is None:
        return ["Looser limits or more elements may help.", *_restrictions(study)]
    if bound.possible:
        return [
            "Free complex weights on every element can meet this mask "
            f"({bound.margin_db:.2f} dB to spare).",
            *_restrictions(study),
        ]
    return [
        f"No weights can meet this mask with {study.line().count} elements.",
        f"Raise the upper limits below 0 dB by {-bound.margin_db + 0.005:.2f} dB, or widen "
        f"the gaps between the beam and the side-lobe limits{_more_elements(study, tick)}.",
    ]


def _restrictions(study: Study) -> list[str]:
    advice = []
    if study.weights != WeightsTable():
        advice.append("The [weights] table restricts the search; try without it.")
    if study.hardware and any(study.hardware.steps()):
        advice.append("Finer steps or a wider range in [hardware] would give it more freedom.")
    if study.hardware and study.hardware.failed:
        advice.append("The failed elements take freedom away.")
    if study.search.band:
        delay = "" if study.hardware and study.hardware.true_time_delay else ", or true time delay,"
        advice.append(f"A narrower band{delay} would ask less of one set of weights.")
    if study.ports and study.ports.max_active_swr:
        advice.append("The limit on the active SWR takes freedom away.")
    if study.array and study.array.subarray:
        advice.append("Subarrays raise lobes of their own; try smaller ones.")
    return advice


def _more_elements(study: Study, tick: Callable[[], None]) -> str:
    line, mask = study.line(), study.mask.build()
    for growth in (1.15, 1.5, 2):
        count = int(np.ceil(line.count * growth))
        larger = Line.evenly_spaced(count, line.spacing or 0.5, line.element)
        bound = (
            most_margin(larger, mask, tick, study.search.margin_db or 0) if count <= 64 else None
        )
        if bound and bound.possible:
            return f", or use more elements: {count} are enough"
    return ""
