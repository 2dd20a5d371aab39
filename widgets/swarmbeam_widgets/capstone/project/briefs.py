"""The final project's briefs, each with the price of the cheapest design known to meet it.

They are listed, and not drawn afresh, because finding that price takes a search. A number must keep
its brief in every version, since work is graded by it.
"""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from swarmbeam import InputError
from swarmbeam_widgets.capstone.brief import MAX_SEED

CATALOGUE = Path(__file__).with_name("briefs.csv")
LEAST_YIELD = 90
"""Per cent of builds."""
PASS_MARK = 85
"""The least score that passes. The best known design scores 100."""


class Brief(NamedTuple):
    """Angles are from broadside. Levels count from the signal in the beam's direction."""

    beam_deg: int
    clear_deg: float
    """The side lobes begin this far to each side of the beam."""
    sidelobe_db: int
    notch_from_deg: int
    notch_to_deg: int
    notch_db: int
    gain_dbi: float
    """The least realised gain in the beam's direction."""
    reflected_percent: int
    """The most power that may come back down all the feeds together."""
    band_percent: int
    """From edge to edge."""
    best_price: int

    @property
    def budget(self) -> int:
        """The highest price that passes."""
        return 100 * self.best_price // PASS_MARK


@cache
def catalogue() -> list[Brief]:
    kinds = Brief.__annotations__
    rows = csv.DictReader(CATALOGUE.read_text("utf-8").splitlines())
    return [Brief(**{key: kinds[key](text) for key, text in row.items()}) for row in rows]


def brief(number: int) -> Brief:
    """Numbers in a row get different briefs, until the catalogue comes round again."""
    if not 0 <= number < MAX_SEED:
        raise InputError(f"a brief's number should be from 0 to {MAX_SEED - 1}, not {number}")
    return catalogue()[number % len(catalogue())]
