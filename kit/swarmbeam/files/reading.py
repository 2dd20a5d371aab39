"""What a user may say about a pattern table whose headings leave it unclear."""

from typing import Literal, NamedTuple, get_args

from swarmbeam.errors import InputError, unknown

LevelUnit = Literal["db", "dbi", "dbd", "loss", "power", "field"]
Angles = Literal["theta", "elevation", "boresight", "cuts"]
AngleUnit = Literal["deg", "rad"]
_CHOICES = {"unit": LevelUnit, "angles": Angles, "angle_unit": AngleUnit}


class Ambiguous(InputError):
    """A table can be read in more than one way. The message names the key that settles it."""


class Reading(NamedTuple):
    """These are keys of a study's [element]. Where one is None, the table itself decides."""

    column: str | int | None = None
    """The column of levels: its heading, or its number from 1."""
    unit: LevelUnit | None = None
    angles: Angles | None = None
    angle_unit: AngleUnit | None = None

    def given(self) -> dict[str, str | int]:
        return {key: value for key, value in self._asdict().items() if value is not None}


AS_HEADED = Reading()


def checked_reading(**keys: str | int | None) -> Reading:
    """From what a user typed, in any letter case."""
    for key, choices in _CHOICES.items():
        if keys.get(key) is not None:
            keys[key] = str(keys[key]).strip().lower()
            if keys[key] not in get_args(choices):
                raise unknown(key, str(keys[key]), get_args(choices))
    if not isinstance(keys.get("column"), str | int | None):
        raise InputError("column should be a heading, or a column's number")
    return Reading._make(map(keys.get, Reading._fields))
