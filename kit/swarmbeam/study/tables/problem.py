"""The base of the tables that pick a study's problem."""

from typing import Any, ClassVar

from swarmbeam.errors import InputError
from swarmbeam.schema import Table


class ProblemTable(Table):
    design_table: ClassVar[type[Table]]
    """What [design] holds in a study of this kind."""
    companions: ClassVar[tuple[str, ...]] = ()
    """The other tables that go with this one."""

    def check(self, study: Any) -> None:
        """Refuse a study whose other tables do not fit this one."""


def check_count(key: str, values: Any, count: int, what: str) -> None:
    if values is not None and len(values) != count:
        raise InputError(f"design.{key}: {len(values)} values for {count} {what}")
