"""What may be wrong with the files that a study reads, in words for its result."""

import numpy as np

from swarmbeam.files.positions import likelier_unit, spacing_of
from swarmbeam.study import linked
from swarmbeam.study.study import Study
from swarmbeam.study.tables.array import LineTable, PanelTable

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
        on_a_panel = study.kind == "planar" or (study.layout and study.layout.on_a_panel)
        if on_a_panel and has_one_cut(study):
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
    """Lengths with no unit are wavelengths, and only their size can tell that they are not."""
    array = study.array
    if not isinstance(array, LineTable | PanelTable) or not array.positions or array.unit:
        return []
    if not (unit := likelier_unit(array.positions, study.centre_ghz)):
        return []
    length = np.ptp(array.positions, axis=0).max()
    frequency = "" if study.centre_ghz else ", with frequency_ghz"
    return [
        f"the array is {length:.3g} wavelengths long, with elements "
        f"{spacing_of(array.positions):.3g} apart. If its positions are in {_UNIT_NAMES[unit]}, "
        f"head the file's column 'x ({unit})' or give array.unit = \"{unit}\"{frequency}; "
        'if they are right, give array.unit = "wavelengths"'
    ]
