"""The table of a study that says how an array's ports couple."""

from pydantic import Field

from swarmbeam.schema import Table
from swarmbeam.study import linked


class PortsTable(Table):
    path: linked.KeptPath | None = None
    """A Touchstone file. Coupled dipoles need none."""
    max_active_swr: float | None = Field(default=None, gt=1, le=1000)
