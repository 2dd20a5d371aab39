"""A small study of each kind is solved, saved, loaded and shown. It writes to the working folder.

The tests judge the answers. This finds what breaks on other versions of our dependencies, so it
needs nothing but those, and it reaches each of them.
"""

import os
import re
import subprocess
import sys
import traceback
import urllib.request
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl

import swarmbeam
from swarmbeam_widgets import DipoleArray, Layouts, Race, SectorDesigner, Workbench, Yagi

SHORT = {"evaluations": 600}
TINY = {"particles": 4, "evaluations": 4}
CASES: dict[str, tuple[dict[str, Any], Any]] = {
    # A built-in case: the changes that make it quick, and the dashboard that takes it.
    "broadside-15": ({"search": SHORT}, Workbench),
    "dual-beam-20": ({"search": SHORT}, Workbench),
    "planar-8x8": ({"search": SHORT}, SectorDesigner),
    "tradeoff-10": ({"search": SHORT}, None),
    "thinning-40": ({"search": SHORT}, Layouts),
    "aperiodic-28": ({"search": SHORT}, Layouts),
    "dipoles-10-at-90": ({"search": SHORT}, DipoleArray),
    "yagi-2m": ({"search": SHORT}, Yagi),
    "sphere": ({"search": SHORT}, Race),
    "e-patch": ({"search": TINY, "e_patch": {"cell_mm": 6}}, None),
    "ground-plane": ({"search": TINY, "ground_plane": {"pixels": 4}, "design": None}, None),
}


def solves(case: str) -> None:
    changes, dashboard = CASES[case]
    swarmbeam.load_study(case).replace(**changes).save(f"{case}.toml")
    study = swarmbeam.load_study(f"{case}.toml")
    result = swarmbeam.solve(study, workers=1)
    assert result.evaluations > 0
    result.save(f"{case}.json")
    assert swarmbeam.load_result(f"{case}.json").to_json() == result.to_json()
    swarmbeam.export(f"{case}.json", f"{case}.html")
    if dashboard:
        assert dashboard(study).children


def leaves_no_kind_out() -> None:
    every = {swarmbeam.load_study(case).kind for case in swarmbeam.cases()}
    assert {swarmbeam.load_study(case).kind for case in CASES} == every


def proves_a_mask_impossible() -> None:
    mask = {"upper": [[[-90, -30], [-10, -30]], [[10, -30], [90, -30]]]}
    for array in ({"elements": 4}, {"positions": [0, 0.5, 1.1, 1.5]}):  # HiGHS, and then Clarabel
        assert swarmbeam.bound(swarmbeam.Study(array=array, mask=mask)).possible is False


def reads_a_workbook() -> None:
    book = openpyxl.Workbook()
    for row in (["x"], [0], [0.5], [1.1]):
        book.active.append(row)
    book.save("x.xlsx")
    Path("own.toml").write_text('[array]\npath = "x.xlsx"\n')
    result = swarmbeam.analyze("own.toml")
    assert np.allclose(np.diff([each.x for each in result.beams[0].elements]), [0.5, 0.6])


def runs(command: str) -> None:
    subprocess.run([sys.executable, "-m", "swarmbeam", *command.split()], check=True, timeout=300)


def serves_the_workbench() -> None:
    command = [sys.executable, "-m", "swarmbeam", "serve", "--no-browser"]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            (address,) = re.findall(r"http://\S+", server.stdout.readline())
            with direct.open(address, timeout=300) as page:
                text = page.read().decode()
        finally:
            server.terminate()
    assert "widget-view" in text
    assert "an error" not in text


def main() -> int:
    os.environ["SWARMBEAM_CACHE"] = str(Path("cache").resolve())  # so that the solver really runs
    checks: dict[str, Callable[[], None]] = {case: partial(solves, case) for case in CASES}
    checks |= {
        "every kind": leaves_no_kind_out,
        "a workbook": reads_a_workbook,
        "Touchstone": partial(runs, "export e-patch.json patch.s1p"),
        "a bound": partial(runs, "bound broadside-15"),
        "a proof": proves_a_mask_impossible,
        "workers": partial(runs, "compare sphere.toml --methods pso,ga --runs 2 --workers 2"),
        "a page": serves_the_workbench,
    }
    failed = 0
    for name, check in checks.items():
        print(f"Checking {name}", flush=True)
        try:
            check()
        except Exception:
            traceback.print_exc()
            failed += 1
    print(f"{len(checks) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
