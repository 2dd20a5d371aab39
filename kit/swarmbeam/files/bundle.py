"""Many files that come together, loose or zipped. Nothing is unpacked on to a disk."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping

from swarmbeam.errors import InputError

MAX_FILES = 600
MAX_BYTES = 128 * 2**20
"""Of all the files, once unpacked."""
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.[^./]|Thumbs\.db$|desktop\.ini$)|/$", re.IGNORECASE)
_ENCRYPTED = 1


def unpacked(files: Iterable[tuple[bytes, str]]) -> dict[str, bytes]:
    """The content of each file, by its path. A zip gives those that are in it."""
    found: dict[str, bytes] = {}
    room = MAX_BYTES
    for data, name in files:
        for content, path in _members(data, name, room) if _is_zip(name) else [(data, name)]:
            if path in found:
                raise InputError(f"two files are called {path}")
            found[path], room = content, room - len(content)
            _check_limits(len(found), room, name)
    return found


def packed(files: Mapping[str, bytes]) -> bytes:
    """A zip, which is the same whenever the files are."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return stream.getvalue()


def natural_order(names: Iterable[str]) -> list[str]:
    """As a person counts: port_2 before port_10."""

    def key(name: str) -> list[str | int]:
        parts = re.split(r"([0-9]{1,18})", name.lower())
        return [int(part) if at % 2 else part for at, part in enumerate(parts)]

    return sorted(names, key=key)


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")  # not by its content: a workbook is a zip too


def _check_limits(count: int, room: int, name: str) -> None:
    if count > MAX_FILES:
        raise InputError(f"with {name}, there are more files than the limit of {MAX_FILES}")
    if room < 0:
        raise InputError(f"with {name}, the files unpack to over the limit of {MAX_BYTES >> 20} MB")


def _members(data: bytes, name: str, room: int) -> Iterator[tuple[bytes, str]]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            paths = {entry: entry.filename.replace("\\", "/") for entry in archive.infolist()}
            entries = [entry for entry, path in paths.items() if not _LITTER.search(path)]
            _check_limits(len(entries), room - sum(entry.file_size for entry in entries), name)
            for entry in entries:
                _check_readable(entry, name)
                with archive.open(entry) as member:  # no more than it said, whatever it holds
                    yield member.read(entry.file_size + 1), paths[entry]
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError):
        raise InputError(f"{name} is damaged, or is not a zip; make it again") from None


def _check_readable(entry: zipfile.ZipInfo, name: str) -> None:
    if entry.flag_bits & _ENCRYPTED:
        raise InputError(f"{name} is encrypted; zip the files again with no password")
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{name} is compressed in an unusual way; zip it again with Deflate")
    if _is_zip(entry.filename):
        raise InputError(f"{name} holds another zip, {entry.filename}; unpack that first")
