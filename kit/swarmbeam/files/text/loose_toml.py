"""TOML that went through a word processor or e-mail. Only what has one meaning is mended."""

import json
import re
import tomllib
import unicodedata
from typing import Any

from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.files.text.cells import DASHES

MAX_CHARACTERS = 8 * 2**20

_PARTS = re.compile(
    r"""(?P<comment>\#[^\n]*)
      | (?P<long>"{3}(?:[^\\]|\\.)*?(?:"{3,5}|\Z) | '{3}.*?(?:'{3,5}|\Z))
      | (?P<string>"(?:[^"\\\n]|\\[^\n])*+" | '[^'\n]*')
      | (?P<curly>["“”„«][^"“”»\n]*["“”»] | ['‘’‚][^\n]*?['‘’](?!\w))
      | (?P<open>["'“”„«‘’‚][^\n]*)
      | (?P<code>[^"'\#“”„«‘’‚]+)""",
    re.VERBOSE | re.DOTALL,
)
_ASSIGNED = re.compile(r"[^\S\n]*=")
_COMMA_VALUE = re.compile(r"(=[ \t]*[+-]?)(\d+),(\d+)(?=(?:e[+-]?\d+)?[ \t]*(?:[,}\n]|\Z))")
# In [0,5, 1,5] some commas have a space after them and some have none.
_COMMA_IN_LIST = re.compile(
    r"(?:\[\s*|[,;][ \t]+)([+-]?\d+,\d+)(?:;|,[ \t]+[-+\d])|\d[,;][ \t]+([+-]?\d+,\d+)\s*\]"
)


def loads(text: str, name: str) -> dict[str, Any]:
    """The tables in the text of a file called `name`, with keys in lower case."""
    disk.check_size(len(text), name, MAX_CHARACTERS)
    mended: list[str] = []
    line = 1
    for part in _PARTS.finditer(text):
        kind, content = part.lastgroup, part[0]
        if kind == "code":
            content = _code(content, name, line)
        elif kind in ("string", "curly"):
            if mended and re.search(r"\bpath\s*=\s*\Z", mended[-1][-200:]) and content[0] == '"':
                content = _path(content, f"{name}, line {line}")
            elif kind == "curly":
                content = _quoted(content[1:-1])
            if _ASSIGNED.match(text, part.end()) and "\\" not in content:
                content = content.lower()
        mended.append(content)
        line += part[0].count("\n")
    try:
        return tomllib.loads("".join(mended))
    except RecursionError:
        raise InputError(f"{name} is not valid TOML: its lists are nested too deeply") from None
    except ValueError as error:
        cause, _, place = str(error).partition(" (at ")
        at = re.match(r"line (\d+)", place)
        line = int(at[1]) if at else text.rstrip().count("\n") + 1
        shown = f" in {text.split(chr(10))[line - 1].strip()!r:.80}" if at else ""
        raise InputError(f"{name}, line {line} is not valid TOML: {cause:.200}{shown}") from None


def _code(code: str, name: str, first_line: int) -> str:
    """Mend what stands between strings and comments. No line is added or removed."""

    def where(match: re.Match[str]) -> str:
        return f"{name}, line {first_line + code.count(chr(10), 0, match.end())}"

    def decimal(match: re.Match[str]) -> str:
        if len(match[3]) == 3 and len(match[2]) <= 3 and match[2][0] != "0":
            raise InputError(
                f"{where(match)}: {match[2]},{match[3]} may have a decimal comma or a thousands "
                f"separator; write {match[2]}.{match[3]} or {match[2]}{match[3]}"
            )
        return f"{match[1]}{match[2]}.{match[3]}"

    code = re.sub(r"(?<=\d)[^\S\n]?[°º˚]|[\u200b\u2060\ufeff\xad]|(?m:^```\w*)", "", code)
    code = unicodedata.normalize("NFKC", code).translate(DASHES).lower()
    if match := _COMMA_IN_LIST.search(code):
        raise InputError(
            f"{where(match)}: {match[1] or match[2]:.40} in a list may be one number or two; "
            "write a decimal point, or a space after the comma"
        )
    return _COMMA_VALUE.sub(decimal, code)


def _path(string: str, where: str) -> str:
    """A path in double quotes, whose backslashes may be Windows' and not TOML's escapes."""
    try:
        path = tomllib.loads(f"path = {string}")["path"]
    except ValueError:
        return _quoted(string[1:-1])
    if re.search(r"[\b\t\n\f\r]", path):
        raise InputError(
            f"{where}: a backslash in {string:.80} reads as a tab, a line end or the like; "
            "write the path with / or put it in single quotes"
        )
    return string


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
