"""Reading text as people save it, and writing so that a failure leaves the old file whole."""

import codecs
import os
import re
import secrets
from pathlib import Path

from swarmbeam.errors import InputError

MAX_BYTES = 64 * 2**20
READ_ONLY_FROM = "SWARMBEAM_READ_ONLY_FROM"
"""A server sets this variable for its kernels: the only folders that they may read."""

PathLike = str | os.PathLike[str]

# The bytes of the common letters and signs in Japanese, Korean and Chinese code pages.
_TWO_BYTE_PAGES = (
    ("cp932", rb"[\x81-\x9f][\x40-\xfc]"),
    ("cp949", rb"[\xb0-\xc8][\xa1-\xfe]|\xa1\xc6|\xa5[\xc1-\xf8]"),
    ("gbk", rb"[\xa1-\xd7][\xa1-\xfe]"),
)
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def read_bytes(path: PathLike, limit: int = MAX_BYTES) -> bytes:
    """Every file that a study or a result names is read here."""
    if confined := os.environ.get(READ_ONLY_FROM):
        real = Path(path).resolve()
        if not any(map(real.is_relative_to, confined.split(os.pathsep))):
            raise InputError("a served page cannot open a file on the server; upload it")
    try:
        with open(path, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, str(path), limit)
            data = file.read(limit + 1)  # a pipe does not know its size
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    check_size(len(data), str(path), limit)
    return data


def check_size(size: int, name: str, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise InputError(f"{name} is larger than the limit of {limit // 2**20} MB")


def decode(data: bytes, name: str) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a Windows code page, with \\n line ends."""
    try:
        if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
            text = data.decode("utf-32")
        elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            text = data.decode("utf-16")
        elif data[:200].count(0) > len(data[:200]) / 3:  # UTF-16 with no mark: half the bytes are 0
            text = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
        else:
            text = _unmarked(data.removeprefix(codecs.BOM_UTF8))
    except UnicodeError:
        raise InputError(f"{name} is not a text file that can be read; save it as UTF-8") from None
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if (at := text.find("\0")) >= 0:
        line = text.count("\n", 0, at) + 1
        raise InputError(
            f"{name} is not a text file that can be read: line {line} holds a NUL character"
        )
    return text


def _unmarked(data: bytes) -> str:
    """UTF-8, or else the likeliest code page. All agree on digits, so only words are at stake."""
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        sample = data[error.start : error.start + 4096]
    if re.search(rb"[\x80-\xff]{2}", sample):
        for page, letter in _TWO_BYTE_PAGES:
            if re.sub(letter, b"", sample)[:-1].isascii():
                return data.decode(page, "replace")
    if re.search(rb"[\xc0-\xff]{4}", sample):  # Western words never have so many accents in a row
        return data.decode("cp1251", "replace")
    # Western text, which may be UTF-8 apart from a few letters.
    return data.decode(errors="surrogateescape").translate(_WESTERN)


def check_writable(path: PathLike) -> None:
    """Refuse a destination now, and not after a long search."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {target.parent}")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def write(path: PathLike, content: str | bytes) -> None:
    """Write beside the file, then swap, so that a reader sees the old content or the new."""
    check_writable(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device is not swapped
            Path(path).write_bytes(data)
            return
        target = Path(path).resolve()
        draft = target.with_name(f".swarmbeam-{secrets.token_hex(6)}.tmp")
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
