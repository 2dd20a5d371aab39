"""Reading the one part of a handed-in file that is believed."""

import json
from typing import Any

from swarmbeam import InputError


def part_of(text: str, key: str, kind: str) -> Any:
    """`kind` says what the file should be, as in "a file of answers"."""
    try:
        return json.loads(text)[key]
    except json.JSONDecodeError as error:
        cause = f"its JSON is broken at line {error.lineno}" if text.strip() else "it is empty"
    except (ValueError, LookupError, TypeError, RecursionError):
        cause = f"no '{key}' can be read from it"
    raise InputError(f"it is not {kind}: {cause}")
