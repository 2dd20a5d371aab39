"""Panels of coupled ports with patterns in 2° steps: from the files to a verdict."""

import os
from pathlib import Path

import numpy as np
from scale import run

import port_files

SIDES = {16: (4, 4), 64: (8, 8), 160: (16, 10)}


def write(count):
    from swarmbeam import Study

    array = {"elements": SIDES[count]}
    positions, axes = Study(array=array).radiators().positions, port_files.grid(2)
    texts = {
        f"{at}.ffd": port_files.ffd(*axes, {3.5: field})
        for at, field in enumerate(port_files.embedded(positions, *axes, strength=0.08))
    }
    texts[f"a.s{count}p"] = port_files.touchstone({3.5: port_files.coupling(positions, 0.08)})
    *paths, network = port_files.written(Path(f"ports-{count}"), texts)
    edge = round(np.degrees(np.arcsin(3.2 / min(SIDES[count]))))
    Study(
        array=array,
        element={"paths": paths},
        ports={"path": network, "max_active_swr": 3},
        mask={"upper": [[0, 0], [edge, 0], [edge, -22], [90, -22]]},
        search={"seed": 1},
    ).save(f"ports-{count}.toml")


def measure():
    for count in SIDES:
        write(count)
        if count == min(SIDES):  # once before, in case it compiles
            run(f"solve ports-{count}.toml")
        before = sum(os.times()[2:4])
        found = run(f"solve ports-{count}.toml")
        yield f"{count} ports", f"{sum(os.times()[2:4]) - before:.1f} s of the processor, {found}"
