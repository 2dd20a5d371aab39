"""Makes the final project's briefs and best known designs: `python tests/project_catalogue.py`.

Requirements are drawn at random, and kept if the worked solution meets them. Classes are graded by
the catalogue, so a change here must leave its briefs as they are.
"""

import csv
import json
import math
import random
from pathlib import Path

import worked_project
from swarmbeam_widgets.capstone.project.briefs import CATALOGUE, Brief
from swarmbeam_widgets.capstone.project.design import read_design
from swarmbeam_widgets.capstone.project.synthesis import synthesise

BRIEFS = 53
"""A prime, so that numbers with a pattern in them still spread over all the briefs."""
BEST_DESIGNS = Path(__file__).with_name("project_designs.jsonl")


def drawn(seed):
    chance = random.Random(seed).random

    def pick(low, high):
        return low + int(chance() * (high - low + 1))

    beam, clear, band = pick(-40, 40), pick(11, 22) / 2, pick(4, 14)
    side = (-1) ** pick(0, 1) if abs(beam) < 15 else -math.copysign(1, beam)
    notch = int(beam + side * (clear + pick(8, 36)))
    gain = 19 - 10 * math.log10(clear / 9) - band / 15 - pick(3, 18) / 10
    return Brief(
        beam_deg=beam,
        clear_deg=clear,
        sidelobe_db=-pick(16, 24),
        notch_from_deg=notch - pick(1, 4),
        notch_to_deg=notch + pick(1, 4),
        notch_db=-pick(28, 38),
        gain_dbi=round(gain, 1),
        reflected_percent=round(1 + 0.55 * band + 0.04 * band**2) + pick(1, 3),
        band_percent=band,
        best_price=0,
    )


def solved():
    for seed in range(10 * BRIEFS):
        asked = drawn(seed)
        # A brief near the most dipoles allowed would leave no choice of how many to use.
        if worked_project.dipoles_needed(asked) <= 18 and (chosen := worked_project.solve(asked)):
            design = synthesise(asked, chosen)
            yield asked._replace(best_price=design.price), design


def best_design(number):
    return read_design(BEST_DESIGNS.read_text().splitlines()[number % BRIEFS])


def main():
    with CATALOGUE.open("w", newline="") as briefs, BEST_DESIGNS.open("w") as designs:
        table = csv.writer(briefs, lineterminator="\n")
        table.writerow(Brief._fields)
        for _, (asked, design) in zip(range(BRIEFS), solved(), strict=False):
            table.writerow(asked)
            short = json.loads(design.to_json(), parse_float=lambda text: round(float(text), 7))
            print(json.dumps(short), file=designs)


if __name__ == "__main__":
    main()
