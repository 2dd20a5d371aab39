"""What may be wrong with the files that a study reads, in words for its result."""

import numpy as np

from swarmbeam.files.positions import LIGHT_MM_GHZ, MILLIMETRES
from swarmbeam.study import linked
from swarmbeam.study.study import Study
from swarmbeam.study.tables.array import LineTable, PanelTable

TOO_CLOSE, TOO_FAR = 0.15, 10
"""Wavelengths between neighbours. Beyond these, a length is likelier to be in another unit."""
USUAL_SPACING = 0.35, 1.0
_UNIT_NAMES = {"m": "metres", "cm": "centimetres", "mm": "millimetres"}
_OFF_THE_CUT = "It is one cut, and this array also radiates in planes that the file does not give."


def file_warnings(study: Study) -> list[str]:
    """Like a result's other warnings, these have no full stop."""
    element, found = study.element, _of_positions(study)
    if element.missing and element.kind == "isotropic":
        found.append(
            f"the element list names {element.missing} and others, which are not beside it, so the "
            'elements are isotropic. Add the files, or give element.kind = "isotropic"'
        )
    if element.files:
        name, sentences = linked.file_name(element.files[0]), _of_patterns(study)
        if len(element.files) > 1:
            name += " and the other ports' files"
        if has_one_cut(study) and study.array and not isinstance(study.array, LineTable):
            sentences.append(_OFF_THE_CUT)
        found += [f"{name}: {text[0].lower()}{text[1:].removesuffix('.')}" for text in sentences]
    return found


def has_one_cut(study: Study) -> bool:
    """Then most of the sphere is made up, and so would a directivity be."""
    if study.element.paths:
        return study.port_patterns().fields().one_cut
    return bool(study.element.path) and study.element.pattern(study.frequency_ghz).one_cut


def _of_patterns(study: Study) -> list[str]:
    from swarmbeam.files.patterns.pattern import other_frequency

    wanted, listed = study.centre_ghz, study.tabulated_ghz()
    if study.element.paths:
        taken = min(listed, key=lambda ghz: abs(ghz - (wanted or 0)), default=0)
        found = other_frequency(taken, taken, wanted) if taken else []
        found += study.port_patterns().fields().notes.warnings
    else:
        pattern = study.element.pattern(wanted if study.search.band else study.frequency_ghz)
        taken, found = pattern.frequency_ghz or 0, pattern.doubts_at(wanted) + pattern.warnings
    if len(listed) > 1 and not wanted:
        found.append(
            f"Of {len(listed)} frequencies, {taken:g} GHz is taken; give frequency_ghz to choose."
        )
    return found


def _of_positions(study: Study) -> list[str]:
    """A file's lengths are wavelengths unless it says otherwise, and only their size can tell."""
    if not (isinstance(study.array, LineTable | PanelTable) and study.array.positions):
        return []
    places = np.reshape(study.array.positions, (len(study.array.positions), -1))
    if len(places) < 2:
        return []
    # Every element is measured from some of them, so that a large array is quick too.
    some = places[:: 1 + len(places) // 32]
    spacing = np.median(np.sort(np.linalg.norm(some[:, None] - places, axis=2))[:, 1])
    unit = _likely_unit(float(spacing), study.centre_ghz)
    if not unit:
        return []
    return [
        f"the array is {np.ptp(places, axis=0).max():.3g} wavelengths long, with elements "
        f"{spacing:.3g} apart. If its positions are in {_UNIT_NAMES[unit]}, head the file's column "
        f"'x ({unit})' or give array.unit = \"{unit}\""
        + ("" if study.frequency_ghz else ", with frequency_ghz")
    ]


def _likely_unit(spacing: float, ghz: float | None) -> str:
    """The unit in which an odd spacing would be a usual one; nothing if it is not odd."""
    low, high = USUAL_SPACING
    if ghz and not 0.3 <= spacing <= 2:
        for unit in _UNIT_NAMES:
            if low <= spacing * MILLIMETRES[unit] * ghz / LIGHT_MM_GHZ <= high:
                return unit
    return "m" if spacing < TOO_CLOSE else "mm" if spacing > TOO_FAR else ""
