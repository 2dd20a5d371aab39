"""What may be wrong with the files that a study reads."""

from swarmbeam.study.study import Study


def file_warnings(study: Study) -> list[str]:
    return list(study.port_patterns().fields().warnings) if study.element.paths else []
