"""Studies from files, from the built-in cases, and from a browser."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from swarmbeam.errors import InputError, unknown
from swarmbeam.files import disk
from swarmbeam.files.reading import Reading
from swarmbeam.files.text import loose_toml
from swarmbeam.study import linked
from swarmbeam.study.study import Study, merged

CASES = Path(__file__).parents[1] / "cases"
TEXTS = ("title", "source", "name", "path", "paths", "column", "missing")
"""The keys whose values are the user's own words. Elsewhere, capitals make no difference."""


def cases() -> list[str]:
    """The names of the built-in studies."""
    return sorted(path.stem for path in CASES.glob("*.toml"))


def load_study(study: Study | disk.PathLike) -> Study:
    """The study in a TOML file, or the built-in case of that name."""
    return study if isinstance(study, Study) else read_study(study)


def read_study(study: disk.PathLike, changes: dict[str, Any] | None = None) -> Study:
    """`changes` are as for `Study.replace`."""
    path, name = Path(study), str(study)
    if name in cases() and not path.is_file():
        path = CASES / f"{name}.toml"
    elif path.name == name and not path.suffix and not path.exists():
        raise unknown("file or built-in case", name, cases())
    tables = loose_toml.loads(disk.decode(disk.read_bytes(path), name), name)
    early, late = _by_when(changes or {})
    with _blaming(name):
        found = _with_its_element(
            linked.resolve(_in_lower_case(merged(tables, early)), path.parent)
        )
    return _with_its_element(merged(found.to_dict(), late)) if changes else found


def _by_when(changes: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The changes that say how the study's own files are read, and so come first; and the rest."""
    early = {key: value for key, value in changes.items() if key == "frequency_ghz"}
    late = dict(changes)
    for name, keys in (("array", ("unit",)), ("element", Reading._fields)):
        table = changes.get(name)
        if isinstance(table, dict) and not table.keys() & {"path", "paths"}:
            late[name] = {key: value for key, value in table.items() if key not in keys}
            if first := {key: value for key, value in table.items() if key in keys}:
                early[name] = first
    return early, late


def parse_study(data: bytes, name: str, patterns: Mapping[str, str] | None = None) -> Study:
    """The study in a file that came from a browser; see `untrusted_study`."""
    return untrusted_study(loose_toml.loads(disk.decode(data, name), name), name, patterns)


def untrusted_study(tables: Any, name: str, patterns: Mapping[str, str] | None = None) -> Study:
    """The study in tables that came from a browser. No path in them is ever followed.

    Its element and its ports may name `patterns`: files that the page holds already, by file name.
    """

    def held(paths: list[Any], where: str) -> list[str]:
        files, known = linked.short_names(paths), patterns or {}
        for file in files:
            if file not in known:
                role = "as the element pattern" if where == "element.path" else "with the ports"
                raise InputError(f"{where}: upload {file} {role} first")
        return [known[file] for file in files]

    with _blaming(name):
        if not isinstance(tables, dict):
            raise InputError("it holds no study")
        tables = _in_lower_case(tables)
        refuse_paths({key: tables[key] for key in tables if key not in ("element", "ports")}, "")
        return _with_its_element(linked.with_paths(tables, held))


def refuse_paths(value: Any, where: str) -> None:
    if isinstance(value, list):
        for item in value:
            refuse_paths(item, where)
    elif isinstance(value, dict):
        if "path" in value:
            raise InputError(f"{where}path: a page cannot follow a path; upload that file itself")
        for key, item in value.items():
            refuse_paths(item, f"{where}{key}.")


def _with_its_element(tables: dict[str, Any]) -> Study:
    study = Study(**tables)
    study.check_files()  # a bad file is better found now than in mid-search
    return study


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise InputError(f"{name}: its tables are nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def _in_lower_case(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: item if key in TEXTS else _in_lower_case(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_in_lower_case(item) for item in value]
    return value.strip().lower() if isinstance(value, str) else value
