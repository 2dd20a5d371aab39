"""A page's work as the fragment of its address: workbench&design=…&study=…

Each part is compressed by itself. One that is too large goes to the browser's storage, and the
address has its checksum, after a "~". Links outlive releases, so this format must stay readable.
"""

import base64
import hashlib
import zlib
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from swarmbeam import InputError

LONGEST = 8000
"""Characters. Browsers take far more, but mail and chat programs do not."""
MOST_PARTS, MOST_BYTES = 16, 80 * 2**20
"""What is read of an address, and of all its parts once unpacked."""
STORED = "~"


class Address(NamedTuple):
    fragment: str
    stored: dict[str, bytes]
    """What the browser must keep, by checksum."""
    lacks: list[str]
    """The names of those parts."""


@lru_cache(maxsize=MOST_PARTS)
def _packed(content: bytes) -> tuple[bytes, str]:
    packed = zlib.compress(content, 9 if len(content) < 100_000 else 1)
    return packed, checksum(packed)


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def encode(page: str, parts: Mapping[str, bytes]) -> Address:
    """The first part is the most needed. It is written last, so a link that is cut short fails."""
    room, texts, stored, lacks = LONGEST - 40 * len(parts), [], {}, []
    for name, content in parts.items():
        packed, key = _packed(content)
        if len(packed) * 4 / 3 <= room:
            text = base64.urlsafe_b64encode(packed).decode().rstrip("=")
            room -= len(text)
        else:
            text, stored[key] = STORED + key, packed
            lacks.append(name)
        texts.append(f"{name}={text}")
    return Address("&".join([page, *reversed(texts)]), stored, lacks)


def decode(fragment: str, stored: Mapping[str, bytes]) -> dict[str, bytes | None]:
    """The parts by name; None for one that only another browser has."""
    pairs = fragment.split("&")[1:]
    if len(fragment) > 2 * LONGEST or len(pairs) > MOST_PARTS:
        raise InputError("it is longer than any that swarmbeam makes")
    parts: dict[str, bytes | None] = {}
    room = MOST_BYTES
    for name, _, text in (pair.partition("=") for pair in pairs):
        if text.startswith(STORED) and text[1:] not in stored:
            parts[name] = None
            continue
        unpacking = zlib.decompressobj()
        try:
            packed = stored.get(text[1:]) or base64.urlsafe_b64decode(text + "==")
            parts[name] = content = unpacking.decompress(packed, room + 1)
        except (ValueError, zlib.error):
            raise InputError("it has been changed or cut short") from None
        if (room := room - len(content)) < 0:
            raise InputError(f"it unpacks to more than {MOST_BYTES >> 20} MB")
        if not unpacking.eof:
            raise InputError("it has been changed or cut short")
    return parts
