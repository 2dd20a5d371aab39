"""Our own JSON files: results, comparisons and checkpoints."""

import json
from pathlib import Path
from typing import Any, TypeVar

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.schema import Table, one_line_errors
from swarmbeam.study import linked

FORMAT = 1
Content = TypeVar("Content", bound=Table)


def load_json(path: disk.PathLike, model: type[Content], kind: str) -> Content:
    data = parse_json(disk.read_bytes(path), str(path), model, kind)
    try:
        if isinstance(data.get("study"), dict):
            data["study"] = linked.resolve(data["study"], Path(path).parent)
        with one_line_errors():
            return model.model_validate(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_json(content: bytes, name: str, model: type[Table], kind: str) -> dict[str, Any]:
    """The keys of a file that has our format and all that `model` needs; otherwise unchecked."""
    text = disk.decode(content, name)
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not valid JSON: {error}") from None
    needed = {key for key, field in model.model_fields.items() if field.is_required()} | {"format"}
    if isinstance(data, dict) and data.get("format", FORMAT) != FORMAT:
        raise InputError(f"{name} has format {data['format']!r:.20}; this version reads {FORMAT}")
    if absent := sorted(needed - set(data if isinstance(data, dict) else ())):
        raise InputError(f"{name} is not a swarmbeam {kind}: it has no '{absent[0]}'")
    return data


def save_json(path: disk.PathLike, data: dict[str, Any], indent: int | None = None) -> None:
    """Write the content of a file that holds a study."""
    data = data | {"study": linked.relative(data["study"], path)}
    disk.write(path, json.dumps(data, indent=indent, allow_nan=False) + "\n")
