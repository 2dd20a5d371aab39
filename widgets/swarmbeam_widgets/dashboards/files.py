"""The studies and results that a dashboard opens, and the names of those that it saves."""

import re
from collections.abc import Mapping

from swarmbeam import InputError, Study
from swarmbeam.files import disk
from swarmbeam.results.result import parse_result
from swarmbeam.study.loading import parse_study
from swarmbeam_widgets.apps.kept_design import KeptDesign

OPENS = ".toml,.json"


def is_result(data: bytes, name: str) -> bool:
    return disk.decode(data, name).lstrip().startswith("{")


def study_in(data: bytes, name: str, patterns: Mapping[str, str] | None = None) -> Study:
    """The study of a study file or of a result file."""
    if is_result(data, name):
        return parse_result(data, name, patterns).study
    return parse_study(data, name, patterns)


def design_in(data: bytes, name: str, patterns: Mapping[str, str]) -> KeptDesign | None:
    if not is_result(data, name):
        return None
    saved = parse_result(data, name, patterns)
    try:
        return KeptDesign.checked(saved, KeptDesign.of(saved).design)
    except InputError as error:
        raise InputError(f"{name} is damaged: {error}") from None


def file_stem(study: Study) -> str:
    untitled = f"array-of-{study.radiators().count}" if study.array else study.kind
    return re.sub(r"[^a-z0-9]+", "-", study.title.lower())[:40].strip("-") or untitled
