"""The tables of a study of collinear dipoles."""

from swarmbeam.files.problem_table import ProblemTable
from swarmbeam.schema import Table


class DipoleDesign(Table):
    length: float
    spacings: list[float]
    phases_deg: list[float] | None = None


class DipolesTable(ProblemTable):
    design_table = DipoleDesign

    count: int
    radius: float = 0.001
    feed_ohms: float = 50
    direction_deg: float = 90
    sidelobe_db: float = -20
    max_swr: float = 2
