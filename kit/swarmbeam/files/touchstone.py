"""Touchstone files of versions 1 and 2. scikit-rf parses them.

Only its text parser is used: its `Network` would first try a file as a pickle, which can run code.
"""

import io
import re
import warnings
from typing import NamedTuple

import numpy as np

from swarmbeam.arrays.match import Network
from swarmbeam.errors import InputError
from swarmbeam.files import disk

MAX_BYTES = 64 * 2**20
MAX_PORTS = 1024
SUFFIX = re.compile(r"\.(?:[syzgh](\d+)p|ts)$", re.IGNORECASE)
_OPTION_LINE = re.compile(r"^[ \t]*#([^!\n]*)", re.MULTILINE)
_OPTIONS = (("ghz", "mhz", "khz", "hz"), ("s", "y", "z", "g", "h"), ("ma", "db", "ri"))
"""The unit, the parameter and the form. The first of each is the default."""


class Sweep(NamedTuple):
    name: str
    ghz: np.ndarray
    s: np.ndarray
    """[frequency, out, in]"""
    ohms: np.ndarray
    """[frequency, port]"""

    def __str__(self) -> str:
        span = f"{self.ghz[0]:g}…{self.ghz[-1]:g}" if len(self.ghz) > 1 else f"{self.ghz[0]:g}"
        return f"{self.s.shape[1]} ports at {span} GHz"

    def at(self, ghz: float | None) -> Network:
        """Between the file's frequencies, by a cubic through the four that are nearest."""
        if ghz is None and len(self.ghz) > 1:
            raise InputError(f"{self.name} has {self}; give frequency_ghz to say which is meant")
        slack = 0.01 if len(self.ghz) == 1 else 1e-6
        if ghz and not self.ghz[0] * (1 - slack) <= ghz <= self.ghz[-1] * (1 + slack):
            raise InputError(f"{self.name} has {self}, and nothing at {ghz:g} GHz")
        if ghz is None or len(self.ghz) == 1:
            return Network(self.s[0], self.ohms[0])
        from scipy.interpolate import CubicSpline

        above = int(np.searchsorted(self.ghz, ghz))
        first = max(0, min(above - 2, len(self.ghz) - 4))
        near = slice(first, first + 4)
        shares = CubicSpline(self.ghz[near], np.eye(len(self.ghz[near])))(ghz)
        return Network(np.tensordot(shares, self.s[near], 1), shares @ self.ohms[near])


def parse_touchstone(data: bytes, name: str) -> Sweep:
    disk.check_size(len(data), name, MAX_BYTES)
    text, parameter = _as_plain_numbers(disk.decode(data, name), name)
    ports = _port_count(text, name)
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")  # what it doubts is checked below
            sweep = _parsed(text, name, ports, parameter)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        raise InputError(_fault(text, name, ports)) from None
    if not np.isfinite(sweep.s).all() or abs(sweep.s).max() > 1e3:
        raise InputError(f"{name} holds a value that no scattering parameter can have")
    return sweep


def _parsed(text: str, name: str, ports: int, parameter: str) -> Sweep:
    from skrf import network
    from skrf.io.touchstone import Touchstone

    stream = io.StringIO(text)
    stream.name = f"network.s{ports}p"
    file = Touchstone(stream)
    (hertz, values), ohms = file.get_sparameter_arrays(), np.array(file.z0, complex)
    if not len(hertz) or file.frequency_nb not in (None, len(hertz)):
        raise InputError(f"{name} has data for {len(hertz)} frequencies; it looks cut short")
    if file.s_flat.shape[1] not in (ports**2, ports * (ports + 1) // 2):
        raise InputError(_fault(text, name, ports))
    # After a frequency that falls, a two-port's rows are taken for noise data, of five numbers.
    falls = (np.diff(hertz) <= 0).any() or (file.noise is not None and file.noise.shape[1] != 5)
    if falls or hertz[0] < 0 or not np.isfinite(hertz).all():
        raise InputError(f"{name}: its frequencies do not rise; are there {ports} ports?")
    if ohms.shape != values.shape[:2] or not (np.isfinite(ohms) & (ohms.real > 0)).all():
        raise InputError(f"{name}: each port needs a reference impedance above zero")
    if parameter != "s":
        # Version 1 gives these in units of the reference impedance, and version 2 in ohms.
        reference = ohms.real if _keyword(text, "version").startswith("2") else 1
        values = getattr(network, f"{parameter}2s")(values, reference)
    elif ohms.imag.any():  # as HFSS gives them for a wave port
        values = network.renormalize_s(values, ohms, ohms.real, "power", file.s_def or "power")
    return Sweep(name, hertz / 1e9, values, ohms.real)


def _keyword(text: str, keyword: str) -> str:
    found = re.search(rf"(?im)^[ \t]*\[{keyword}\][ \t]*([^\s!]*)", text)
    return found[1].lower() if found else ""


def _port_count(text: str, name: str) -> int:
    suffix = SUFFIX.search(name)
    said = _keyword(text, "number of ports") or (suffix and suffix[1]) or ""
    if not re.fullmatch(r"[0-9]{1,9}", said):
        raise InputError(f"{name}: a Touchstone file's name ends in its count of ports, like .s4p")
    if not 1 <= int(said) <= MAX_PORTS:
        raise InputError(f"{name} has {said} ports; the limit is {MAX_PORTS}")
    return int(said)


def _as_plain_numbers(text: str, name: str) -> tuple[str, str]:
    """The text with its options in the one order that the parser knows, and its parameter.

    The parser is told that it is S, so that it converts nothing.
    """
    if not (line := _OPTION_LINE.search(text)):
        raise InputError(f"{name} is not a Touchstone file: it has no line like '# GHz S MA R 50'")
    if _keyword(text, "mixed-mode order"):
        raise InputError(f"{name} has mixed-mode parameters; export one port for each element")
    said = line[1].lower().split()
    unit, parameter, form = (
        next((word for word in said if word in known), known[0]) for known in _OPTIONS
    )
    ohms = [word for word in said if word not in (unit, parameter, form, "r")]
    if not all(re.fullmatch(r"[-+(]*[.\d][-+.\dej)]*", word) for word in ohms):
        raise InputError(f"{name}: '#{line[1][:60]}' should be like '# GHz S MA R 50'")
    options = f"# {unit} s {form} r {' '.join(ohms) or 50} "
    text = text[: line.start()] + options + text[line.end() :]
    if information := re.search(r"(?is)\[begin information\].*?(\[end information\]|\Z)", text):
        text = text.replace(information[0], "\n" * information[0].count("\n"))
    if _keyword(text, "matrix format") in ("lower", "upper"):  # a triangle has only one order
        text = text.replace("21_12", "12_21")
    return _with_frequencies_joined(text), parameter


def _with_frequencies_joined(text: str) -> str:
    """Some programs give each frequency a line of its own, which the parser cannot follow."""
    keyword = re.search(r"(?i)\[network data\]", text)
    start = keyword.end() if keyword else 0
    first = re.compile(r"^[ \t]*[+.\d][^!\n]*", re.MULTILINE).search(text, start)
    if not first or len(first[0].split()) > 1:
        return text
    # The line's end moves down, so that messages still count the lines rightly.
    alone = r"(?m)^[ \t]*([+.\d][-+.\deE]*)[ \t]*(?:![^\n]*)?\n"
    return text[:start] + re.sub(alone, r"\n\1 ", text[start:])


def _fault(text: str, name: str, ports: int) -> str:
    """Why the parser may have given up."""
    for line, content in enumerate(text.split("\n"), 1):
        numbers = content.partition("!")[0].split()
        if numbers and numbers[0][0] not in "#[":
            for word in numbers:
                try:
                    float(word)
                except ValueError:
                    return f"{name}, line {line}: {word!r:.40} is not a number"
    return f"{name} does not hold whole matrices of {ports} ports; it is cut short or damaged"
