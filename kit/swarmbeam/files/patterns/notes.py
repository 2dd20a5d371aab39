"""What a reader has to say about a file, in whole sentences."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    routine: list[str] = field(default_factory=list)
    """How the file was read. Only `inspect` and the upload form show these."""
    warnings: list[str] = field(default_factory=list)
    """Why a verdict may be wrong. They go with every result, so they must be few."""

    def add(self, text: str) -> None:
        if text not in self.routine:
            self.routine.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def copy(self) -> "Notes":
        return Notes(list(self.routine), list(self.warnings))
