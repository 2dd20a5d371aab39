"""What margin costs: the best design of one study, under tighter and tighter side-lobe limits."""

from pydantic import Field

from swarmbeam.arrays.goals import Goal
from swarmbeam.files import disk
from swarmbeam.results.facts import GOAL_LABELS, columns
from swarmbeam.results.json_file import FORMAT, save_json
from swarmbeam.results.result import versions
from swarmbeam.schema import Table
from swarmbeam.study.study import Study


class CurvePoint(Table):
    """The figures are None if no design was found that keeps this margin."""

    margin_db: float
    value_db: float | None = None
    ceiling_db: float | None = None
    sidelobe_db: float | None = None
    """The highest of any beam."""


class Curve(Table):
    """Its attributes are the keys of a curve file."""

    format: int = FORMAT
    study: Study
    goal: Goal
    points: list[CurvePoint]
    warnings: list[str] = Field(default_factory=list)
    versions: dict[str, str] = Field(default_factory=versions)

    def save(self, path: disk.PathLike) -> None:
        save_json(path, self.model_dump() | {"study": self.study.to_dict()}, indent=1)

    def __str__(self) -> str:
        def shown(level: float | None, otherwise: str) -> str:
            return otherwise if level is None else f"{level:z.2f}"

        rows = [
            {
                "Margin (dB)": f"{point.margin_db:g}",
                "Side lobes (dB)": shown(point.sidelobe_db, ""),
                f"{GOAL_LABELS[self.goal]} (dB)": shown(point.value_db, "not met"),
                "Ceiling (dB)": shown(point.ceiling_db, ""),
            }
            for point in self.points
        ]
        return "\n".join([self.study.title or "Untitled study", *columns(rows)])

    __repr__ = __str__
