"""Pattern formats that are known and not read, each with what to give in its place."""

import re

from swarmbeam.errors import InputError
from swarmbeam.files.text.table import head

_MSI = "convert it to MSI/Planet"
_FAR_FIELD = "export the far field from the same program, as .cut, .ffs or .ffe"
_NUMBER = r"[-+]?[\d.][-+.,\de]*+"
_KNOWN = (
    (
        # With decimal commas, a whole part comes twice in a row, as a column of angles never does.
        r"\A(?:(?:\s*+[-+]?[\d.][-+.\de]*+[ \t]*+\n){150}"
        r"|(?=(?:.*\n){0,150}?(-?\d++),\d++\n\1,)(?:\s*+-?\d++(?:,\d++)?[ \t]*+\n){150})",
        "a Radio Mobile .ant file, or another list of levels with no angles",
        f"{_MSI}, or add a column of angles",
    ),
    (
        r"(?:^|[\t;,\"])2 0 0 \d{2,4} 0 ",
        "an Atoll table of antennas",
        "export one antenna as MSI/Planet",
    ),
    (
        # TICRA's .sph has a line of counts, a line of text, and two lines of five numbers.
        rf"^(?:[ \t]*+\d++){{4,5}}[ \t]*+\n.*+\n(?:(?:[ \t]*+{_NUMBER}){{5}}[ \t]*+\n){{2}}"
        r"(?:.*+\n){2}[ \t]*+0[ \t]++\S++[ \t]*+$"
        r"|spherical (?:wave|mode)s? (?:expansion|coeff)|\bq-coefficients|^multipoles?\b",
        "a file of spherical modes",
        _FAR_FIELD,
    ),
    (r"^\+{4}[ \t]*+$", "a GRASP grid (.grd)", "export spherical cuts (.cut)"),
    (r"^revnum:", "an NSMA or TIA-804 file", _MSI),
    (
        r"^GW[ \t,]++\d++[ \t,]++\d",
        "a NEC deck, which describes wires",
        "run it with an RP card, and give NEC's output",
    ),
    (
        r"^#[ \t]*+[kmg]?hz[ \t]++[syz][ \t]",
        "a Touchstone file",
        "give it as ports.path, and a far field here",
    ),
)


def refuse_if_known(text: str, name: str) -> None:
    top = "\n".join(head(text))
    for form, what, instead in _KNOWN:
        if re.search(form, top, re.IGNORECASE | re.MULTILINE):
            raise InputError(f"{name} is {what}, and is not read as a pattern; {instead}")
