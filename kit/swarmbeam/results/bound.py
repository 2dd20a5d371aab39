"""What `bound` finds."""

import json

from pydantic import Field

from swarmbeam.files import disk
from swarmbeam.results.json_file import FORMAT
from swarmbeam.schema import Table


class Bound(Table):
    """Whether any weights can meet a mask. Its attributes are the keys of a bound file."""

    possible: bool | None
    """None if it is not known: no design was found, and no proof that there is none."""
    margin_db: float | None
    at_least: bool = False
    most_db: float | None = None
    """Where the margin is not known exactly: no weights have more than this."""
    restricted: bool = False
    """The study limits its weights, so "possible" holds only without those limits."""
    warnings: list[str] = Field(default_factory=list)

    def __str__(self) -> str:
        if self.possible and self.restricted:
            return f"{self._finding()} (for unrestricted weights)"
        return self._finding()

    def _finding(self) -> str:
        if self.possible is None:
            return "not known: no design was found, and nothing proves that there is none"
        if self.margin_db is None:
            return "possible: no upper limit is below 0 dB"
        if not self.possible:
            about = "" if self.most_db is None else "at least "
            return f"impossible: the upper limits must rise by {about}{-self.margin_db:.2f} dB"
        if self.margin_db < 0 and self.at_least:
            return "possible"
        if self.margin_db < 0:
            return "possible, but only within the verdict's tolerance"
        about = "at least " if self.at_least else ""
        return f"possible, with {about}{self.margin_db:.2f} dB to spare"

    __repr__ = __str__

    def save(self, path: disk.PathLike) -> None:
        disk.write(path, json.dumps({"format": FORMAT} | self.model_dump(), indent=1) + "\n")
