"""The base of the tables that pick a study's problem."""

from collections.abc import Sized
from typing import Any, ClassVar

from swarmbeam.errors import InputError
from swarmbeam.schema import Table


class ProblemTable(Table):
    design_table: ClassVar[type[Table]]
    """What [design] holds in a study of this kind."""
    companions: ClassVar[tuple[str, ...]] = ()
    """The other tables that go with this one."""

    def check(self) -> None:
        """Refuse keys that do not fit each other."""

    def check_design(self, design: Any) -> None:
        """Refuse a `design_table` that does not fit this one."""


def check_count(key: str, values: Sized | None, count: int, what: str) -> None:
    if values is not None and len(values) != count:
        raise InputError(f"design.{key}: {len(values)} values for {count} {what}")
