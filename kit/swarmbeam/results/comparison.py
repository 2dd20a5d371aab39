"""A comparison: methods × seeds on one study, and what can be said of each method."""

from typing import Self

import numpy as np
from pydantic import Field

from swarmbeam.arrays.goals import POWER_GOALS
from swarmbeam.files import disk
from swarmbeam.results.facts import columns
from swarmbeam.results.json_file import FORMAT, load_json, save_json
from swarmbeam.results.result import versions
from swarmbeam.schema import Table
from swarmbeam.study.study import Study

Z_95 = 1.959964


class RunRecord(Table):
    """One run. `cost` is the lowest that the search saw; None if it saw no finite one."""

    seed: int
    met: bool
    evaluations: int
    seconds: float
    cost: float | None
    value_db: float | None = None
    """The gain or the EIRP, if that was the goal and the mask was met."""


class Band(Table):
    """The best cost so far, over the runs: its quartiles at each evaluation count."""

    evaluations: list[int]
    low: list[float]
    median: list[float]
    high: list[float]


def wilson_interval(successes: int, runs: int) -> list[float]:
    """The 95% interval of a success rate. Unlike the textbook ±, it holds at 0% and 100% too."""
    centre = (successes + Z_95**2 / 2) / (runs + Z_95**2)
    half = Z_95 * np.sqrt(successes * (1 - successes / runs) + Z_95**2 / 4) / (runs + Z_95**2)
    return [round(centre - half, 6) + 0.0, round(centre + half, 6)]


class Summary(Table):
    """The means are over the successful runs, and None if there were none."""

    success_rate: float
    success_interval: list[float]
    mean_evaluations: float | None
    mean_seconds: float | None
    median_cost: float | None
    median_value_db: float | None = None
    band: Band
    runs: list[RunRecord]

    @classmethod
    def of(cls, runs: list[RunRecord], grid: np.ndarray, curves: np.ndarray) -> Self:
        """`curves` is [run, grid]: the best cost so far, and inf before there is one."""
        good = [(run.evaluations, run.seconds) for run in runs if run.met]
        costs = [run.cost for run in runs if run.cost is not None]
        values = [run.value_db for run in runs if run.value_db is not None]
        evaluations, seconds = np.mean(good, axis=0).tolist() if good else (None, None)
        quartiles = np.quantile(curves, [0.25, 0.5, 0.75], axis=0, method="nearest")
        known = np.isfinite(quartiles).all(axis=0)
        low, median, high = quartiles[:, known].tolist()
        return cls(
            success_rate=len(good) / len(runs),
            success_interval=wilson_interval(len(good), len(runs)),
            mean_evaluations=evaluations,
            mean_seconds=seconds,
            median_cost=float(np.median(costs)) if costs else None,
            median_value_db=float(np.median(values)) if values else None,
            band=Band(evaluations=grid[known].tolist(), low=low, median=median, high=high),
            runs=runs,
        )

    def facts(self, with_value: bool = False) -> dict[str, str]:
        low, high = self.success_interval
        found = self.mean_evaluations is not None
        facts = {
            "Runs": str(len(self.runs)),
            "Met": f"{self.success_rate:.0%}",
            "95% interval": f"{low:.0%} to {high:.0%}",
            "Mean evaluations": f"{self.mean_evaluations:,.0f}" if found else "none",
            "Mean seconds": f"{self.mean_seconds:.3g}" if found else "none",
            "Median cost": "none" if self.median_cost is None else f"{self.median_cost:.4g}",
        }
        if with_value:
            value = self.median_value_db
            facts["Median goal (dB)"] = "none" if value is None else f"{value:z.2f}"
        return facts


class Comparison(Table):
    """Its attributes are the keys of a comparison file."""

    format: int = FORMAT
    study: Study
    complete: bool = True
    """False if Ctrl-C ended it early."""
    warnings: list[str] = Field(default_factory=list)
    methods: dict[str, Summary]
    versions: dict[str, str] = Field(default_factory=versions)

    @property
    def has_values(self) -> bool:
        return self.study.search.goal in POWER_GOALS

    def save(self, path: disk.PathLike) -> None:
        save_json(path, self.model_dump() | {"study": self.study.to_dict()})

    def __str__(self) -> str:
        facts = [
            {"Method": name} | summary.facts(self.has_values)
            for name, summary in self.methods.items()
        ]
        lines = columns(facts)
        title = self.study.title or "Untitled study"
        if not self.complete:
            title += " (interrupted)"
        lines += ["The means are over the runs that met the goal."]
        return "\n".join([title, *lines, *(f"Warning: {text}" for text in self.warnings)])

    __repr__ = __str__


def load_comparison(path: disk.PathLike) -> Comparison:
    """The comparison in a file that `Comparison.save` or the command line wrote."""
    return load_json(path, Comparison, "comparison")
