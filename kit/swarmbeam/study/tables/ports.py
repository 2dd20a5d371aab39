"""The table of a study that says how an array's ports couple."""

from pydantic import Field

from swarmbeam.schema import Table


class PortsTable(Table):
    path: str
    """A Touchstone file."""
    max_active_swr: float | None = Field(default=None, gt=1, le=1000)
