"""What a heading in a pattern table means: "gain_dbi", "Abs(Left)[dB]", "re(rETheta) [mV]"."""

import re
from typing import NamedTuple

from swarmbeam.files.reading import LevelUnit
from swarmbeam.files.text.cells import UNITS

GIGAHERTZ = {"thz": 1e3, "ghz": 1.0, "mhz": 1e-3, "khz": 1e-6, "hz": 1e-9}
_COMPONENTS = {
    "theta": r"(?:r?e)?theta|\be ?th?\b",
    "phi": r"(?:r?e)?phi|\be ?ph?\b",
    "left": r"left|lhcp",
    "right": r"right|rhcp",
    "horizontal": r"horiz[a-z]*|\bh ?pol",
    "vertical": r"vert[a-z]*|\bv ?pol",
    "co": r"\bco ?pol[a-z]*|\bco\b",
    "cross": r"cross[a-z]*|\bx ?pol",
}
_QUANTITIES = {  # the first that a table has is the one used
    "realised gain": r"reali[sz]ed|rlz",
    "gain": r"gain|\bg\b|\bdb[id]c?\b",
    "directivity": r"\bdir(?!ection)|\bd\b",
    "power": r"power|\bp\b|\bw\b|intensity",
    "field": r"field|\br?e ?tot|\b[eh]\b|\b(db)?[mu]?v\b",
}
RANKS = [*_QUANTITIES, "", "loss"]
GAINS = RANKS[:3]
_LOSS = (
    r"loss(?!less|y)|\batt(en|n)?\b|att?[eé]nua|d(ä|ae)mpf"
    r"|^down\b|\bdb (down|below)|below (the )?(peak|max)|roll ?off|\bdrop\b|reduction"
    r"|suppression|discrimination|rejection|isolation|\bperte|p[eé]rdi[dt]a|verlust|衰减|损耗"
)
_ASIDE = r"\b(with(out)?|incl[a-z]*|excl[a-z]*|after|minus|no)\b.*|loss (corr|comp|free)"
"""A "gain with cable loss" is a gain."""
_PLANES = {
    "horizontal": r"azimuth[a-z]*|\baz(im)?\b|\b(h|hor[a-z]*) ?(plane|cut|pattern)",
    "vertical": r"elevation|\bel(ev)?\b|\b([ve]|vert[a-z]*) ?(plane|cut|pattern)",
}
_SIDES = {"horizontal": r"\b(h|hor[a-z]*)\b", "vertical": r"\b(v|vert[a-z]*)\b"}
"""Of an angle or a loss, these words name a plane. Of a gain, they may name a polarisation."""
_ANGLE_WORDS = {"angle", "ang", "az", "azimuth", "azim", "el", "elevation", "elev"}
_PLAIN = r"\b(dbm?|abs|mag|magnitude|amp|amplitude|level|pattern|total|value|rssi|s21|s12)\b"
_NO_LEVEL = r"ratio(?!n)|return loss|\b(ar|xpd|s11|s22)\b"
_SETTING = r"(phi|theta|freq)\w*\s*=\s*'?([-+]?\d+\.?\d*(?:e[-+]?\d\d?)?) *([a-z]*)"
_PLANE_NAMES = {
    r"(?<![a-z])phi[ _:]*(0|45|90|135|180|270)(?:deg)?(?![.,]?\d| ?[kmg]?hz)_?": r" phi=\1 ",
    r"(?<![a-z])(xz|zx|xoz)(?![a-z])_?": " phi=0 ",
    r"(?<![a-z])(yz|zy|yoz)(?![a-z])_?": " phi=90 ",
}
"""Other ways of saying in which plane a cut lies."""


class Heading(NamedTuple):
    """`kind` is theta, phi, angle, frequency, size, phase, real or imag."""

    kind: str
    unit: str = ""
    component: str = ""
    quantity: str = ""
    normalised: bool = False
    fixed: tuple[tuple[str, float], ...] = ()
    """What holds for the whole column, as in "Gain - Phi='90deg'": degrees or GHz."""
    plane: str = ""
    """Horizontal or vertical, for the angles or the levels of such a cut."""
    settled: bool = False
    """The user has given the unit, so it is not doubted."""


def _spelt_out(heading: str) -> str:
    text = heading.lower().replace("θ", "theta").replace("φ", "phi").replace("°", " deg ")
    text = re.sub(r"(?<![a-z])d[ _]b", "db", text)  # as a tool that parts words at capitals has it
    for form, setting in _PLANE_NAMES.items():
        text = re.sub(form, setting, text)
    return re.sub(r"\b(az|el|att)(?=gain|db)", r"\1 ", text)


def settings(heading: str) -> tuple[tuple[str, float], ...]:
    """What a heading or a title fixes, as in "Phi = 90": degrees or GHz."""
    return tuple(
        (key.replace("freq", "frequency"), float(value) * GIGAHERTZ.get(unit, 1))
        for key, value, unit in re.findall(_SETTING, _spelt_out(heading))
    )


def meanings_of(headings: list[str]) -> list[Heading | None]:
    """A bare "Degrees" is the angle in the first column, and a phase anywhere else."""
    found = [meaning(heading) for heading in headings]
    unit = UNITS.get(headings[0].lower().strip("()[] ")) if headings else None
    has_angle = any(each and each.kind in ("theta", "phi") for each in found)
    if unit in ("deg", "rad") and not has_angle:
        found[0] = Heading("angle", unit)
    return found


def meaning(heading: str) -> Heading | None:
    text, fixed = _spelt_out(heading), settings(heading)
    said = re.findall(r"[^\W_]+", re.sub(r"\w+\s*=\s*\S+( +deg)?", "", text))
    text = " ".join(said)
    turn = next((UNITS[word] for word in said if UNITS.get(word) in ("deg", "rad")), "")
    rest = [word for word in said if UNITS.get(word) not in ("deg", "rad", "inches")]
    if [word for word in rest if word != "angle"] in (["theta"], ["phi"]):
        return Heading("theta" if "theta" in rest else "phi", turn)
    if set(rest) & _ANGLE_WORDS and set(rest) <= {*_ANGLE_WORDS, *_SIDES}:
        return Heading("angle", turn, plane=_first(_PLANES, text) or _first(_SIDES, text))
    if said and said[0] in ("f", "freq", "frequency"):
        return Heading("frequency", next((word for word in said if word in GIGAHERTZ), ""))
    if re.search(_NO_LEVEL, text) or (said and said[0][0].isdigit()):
        return None
    loss, plane = re.search(_LOSS, re.sub(_ASIDE, "", text)), _first(_PLANES, text)
    if plane:
        text = re.sub(_PLANES[plane], " ", text)
    elif loss and "pol" not in text and (plane := _first(_SIDES, text)):
        text = re.sub(_SIDES[plane], " ", text)
    component = _first(_COMPONENTS, text)
    if component:
        text = re.sub(
            _COMPONENTS[component], lambda m: " e " if re.match("r?e", m[0]) else " ", text
        )
    if turn or re.search(r"phase|\b(c?ang|angle|arg|pha|ph)\b", text):
        return Heading("phase", turn or "deg", component, fixed=fixed)
    for kind, form in (("real", r"\b(re|real)\b"), ("imag", r"\bim(ag|aginary)?\b")):
        if re.search(form, text):
            return Heading(kind, "mv" if "mv" in said else "", component, fixed=fixed)
    quantity = "loss" if loss else _first(_QUANTITIES, text)
    if not (component or quantity or plane or re.search(_PLAIN, text)):
        return None
    if decibels := re.search(r"db[id]?", text):
        unit = decibels[0]
    else:  # a solver's own names for its results are linear unless they say dB
        linear = re.search(r"\blin|\b(abs|mag|m?[vw])\b|[a-z]total", text) or "[]" in heading
        linear = linear or "%" in heading
        unit = "mv" if "mv" in said else "linear" if linear else ""
    normalised = "norm" in text or "rel" in text
    return Heading("size", unit, component, quantity, normalised, fixed, plane)


def side_of(heading: str) -> str:
    """Horizontal or vertical, for a heading such as "Gain V"; or nothing."""
    return _first(_SIDES, _spelt_out(heading).replace("_", " "))


def _first(forms: dict[str, str], text: str) -> str:
    return next((key for key, form in forms.items() if re.search(form, text)), "")


def in_unit(heading: Heading, unit: LevelUnit | None) -> Heading:
    """A level's heading, with the unit that the user gives in place of its own."""
    if heading.kind != "size" or unit is None:
        return heading
    gain = heading.quantity if heading.quantity in GAINS else ""
    own_unit, quantity = {
        "db": ("db", gain),
        "dbi": ("dbi", gain or "gain"),
        "dbd": ("dbd", gain or "gain"),
        "loss": ("db", "loss"),
        "power": ("linear", gain or "power"),
        "field": ("linear", "field"),
    }[unit]
    return heading._replace(unit=own_unit, quantity=quantity, settled=True)


def stated_ghz(title: str) -> float | None:
    """The frequency that some words give, if they give just one."""
    found = re.findall(
        r"(?<![-\d.,])(\d{1,12}(?:\.\d+)?(?:e\+?\d\d?)?)\s?([kmgt]?hz)", title.lower()
    )
    listed = {round(float(value) * GIGAHERTZ[unit], 12) for value, unit in found}
    return (listed.pop() or None) if len(listed) == 1 else None
