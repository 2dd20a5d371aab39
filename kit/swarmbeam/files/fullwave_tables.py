"""The tables of the studies that need the FDTD solver."""

from swarmbeam.files.pencil_tables import BitsDesign
from swarmbeam.files.problem_table import ProblemTable
from swarmbeam.schema import Table


class EPatchDesign(Table):
    length_mm: float
    width_mm: float
    slot_length_mm: float
    slot_width_mm: float
    slot_position_mm: float
    feed_mm: float


class EPatchTable(ProblemTable):
    design_table = EPatchDesign

    height_mm: float
    ground_mm: list[float]
    feed_ohms: float = 50
    bands_ghz: list[float]
    s11_db: float = -15
    cell_mm: float = 1


class GroundPlaneTable(ProblemTable):
    design_table = BitsDesign

    period_mm: float
    height_mm: float
    permittivity: float
    pixels: int = 10
    cells_per_pixel: int = 1
