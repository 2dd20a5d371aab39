"""Long runs that the lessons show without a wait. The kit made each of them.

Each line of a .txt file here is a name and the command that makes NAME.json.
`python -m swarmbeam_widgets.recorded [NAME ...]` makes them again.
"""

from functools import cache
from pathlib import Path

from swarmbeam import Comparison, Result, load_comparison, load_result
from swarmbeam.results.curve import Curve
from swarmbeam.results.json_file import load_json

FOLDER = Path(__file__).parent


@cache
def commands() -> dict[str, str]:
    lines = (
        line
        for path in sorted(FOLDER.glob("*.txt"))
        for line in path.read_text("utf-8").splitlines()
    )
    return dict(line.split(": ", 1) for line in lines if line and not line.startswith("#"))


@cache
def comparison(name: str) -> Comparison:
    return load_comparison(FOLDER / f"{name}.json")


@cache
def result(name: str) -> Result:
    return load_result(FOLDER / f"{name}.json")


@cache
def curve(name: str) -> Curve:
    return load_json(FOLDER / f"{name}.json", Curve, "curve")
