"""The study: everything that defines a design problem, as TOML or as Python."""

from pathlib import Path
from typing import Any, Self

from pydantic import Field, TypeAdapter, ValidationInfo, field_validator, model_validator

from swarmbeam.arrays.costs import Cost
from swarmbeam.arrays.elements import Element
from swarmbeam.arrays.linear import LinearArray
from swarmbeam.errors import InputError, unknown
from swarmbeam.files import disk
from swarmbeam.files.text import loose_toml
from swarmbeam.optimize.settings import DEFAULTS, Settings
from swarmbeam.schema import Table, one_line_errors, plain
from swarmbeam.study import linked
from swarmbeam.study.tables.array import ArrayTable, PanelTable, WeightsTable
from swarmbeam.study.tables.dipoles import DipolesTable
from swarmbeam.study.tables.element import ElementTable
from swarmbeam.study.tables.fullwave import EPatchTable, GroundPlaneTable
from swarmbeam.study.tables.function import FunctionTable
from swarmbeam.study.tables.hardware import HardwareTable
from swarmbeam.study.tables.mask import BeamTable
from swarmbeam.study.tables.pencil import AperiodicTable, ThinningTable, TradeoffTable
from swarmbeam.study.toml_text import to_toml

CASES = Path(__file__).parents[1] / "cases"
METHODS = ("auto", *DEFAULTS)
KINDS = (
    "array", "tradeoff", "thinning", "aperiodic", "dipoles", "e_patch", "ground_plane", "function",
)  # fmt: skip
"""The tables of which a study has exactly one."""
COMPANIONS = ("element", "weights", "mask", "beam", "hardware")
TEXTS = ("title", "source", "name", "path")
"""The keys whose values are the user's own words. Elsewhere, capitals make no difference."""
MAX_BEAMS = 16


class Search(Settings):
    method: str = "auto"
    seed: int = Field(default=0, ge=0, lt=2**63)
    evaluations: int | None = Field(default=None, ge=1, le=10**12)
    target: float | None = None
    seconds: float | None = Field(default=None, gt=0)
    stall: int | None = Field(default=None, ge=1)
    cost: Cost | None = None
    margin: bool | None = None
    directions: int | None = Field(default=None, ge=3, le=20_000)

    @field_validator("method")
    @classmethod
    def _known(cls, method: str) -> str:
        if method not in METHODS:
            raise unknown("method", method, METHODS)
        return method


class Study(Table):
    """The keyword arguments are the tables of a study file, as dictionaries."""

    title: str = ""
    source: str = ""
    frequency_ghz: float | None = Field(default=None, ge=1e-6, le=1e6)
    array: Any = None
    tradeoff: TradeoffTable | None = None
    thinning: ThinningTable | None = None
    aperiodic: AperiodicTable | None = None
    dipoles: DipolesTable | None = None
    e_patch: EPatchTable | None = None
    ground_plane: GroundPlaneTable | None = None
    function: FunctionTable | None = None
    element: ElementTable = Field(default_factory=ElementTable)
    weights: WeightsTable = Field(default_factory=WeightsTable)
    mask: Any = Field(default_factory=dict, validate_default=True)
    beam: Any = None
    hardware: HardwareTable | None = None
    design: Any = None
    search: Search = Field(default_factory=Search)

    def __init__(self, /, **tables: Any) -> None:
        with one_line_errors():
            super().__init__(**linked.resolve(plain(tables), Path()))

    # What these tables hold depends on the kind of study, so each picks its own class.

    @field_validator("array")
    @classmethod
    def _line_or_panel(cls, array: Any) -> Any:
        table = (
            PanelTable if isinstance(array, PanelTable) or linked.is_planar(array) else ArrayTable
        )
        return None if array is None else table.model_validate(array)

    @field_validator("mask")
    @classmethod
    def _mask_of_array(cls, mask: Any, info: ValidationInfo) -> Any:
        return (info.data.get("array") or ArrayTable).mask_table.model_validate(mask)

    @field_validator("beam")
    @classmethod
    def _beams_of_array(cls, beams: Any, info: ValidationInfo) -> Any:
        if not (isinstance(beams, list) and 1 <= len(beams) <= MAX_BEAMS):
            raise InputError(f"should be from 1 to {MAX_BEAMS} tables, each headed [[beam]]")
        table: Any = (info.data.get("array") or ArrayTable).beam_table
        return TypeAdapter(list[table]).validate_python(beams)

    @field_validator("design")
    @classmethod
    def _of_its_kind(cls, design: Any, info: ValidationInfo) -> Any:
        table = next((info.data[kind] for kind in KINDS if info.data.get(kind)), None)
        return table.design_table.model_validate(design) if table and design is not None else None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        kinds = [f"[{kind}]" for kind in KINDS if getattr(self, kind)]
        if not kinds:
            raise InputError(f"a study needs one of the tables [{'], ['.join(KINDS)}]")
        if len(kinds) > 1:
            raise InputError(f"{kinds[0]} and {kinds[1]} are different problems; keep one")
        for name in COMPANIONS:
            if name in self.model_fields_set and name not in self.table.companions:
                raise InputError(f"[{name}] does not go with {kinds[0]}")
        if self.search.margin and not self.array:
            raise InputError(f"search.margin needs a mask, which {kinds[0]} does not have")
        if self.search.margin and self.search.method != "auto":
            raise InputError('search.margin goes with method "auto"')
        self.table.check(self)
        return self

    @property
    def kind(self) -> str:
        """The name of the table that picks the problem, or "planar" for such an [array]."""
        planar = isinstance(self.array, PanelTable)
        return "planar" if planar else next(kind for kind in KINDS if getattr(self, kind))

    @property
    def table(self) -> Any:
        return self.array or getattr(self, self.kind)

    @property
    def restricted(self) -> bool:
        """Whether an array's weights are anything less than free complex numbers."""
        hardware = self.hardware and (any(self.hardware.steps()) or self.hardware.failed)
        return bool(hardware or self.weights != WeightsTable() or self.array.subarray)

    def beams(self) -> list[Any]:
        """The [[beam]] tables, or one that stands for [mask]."""
        return self.beam or [BeamTable.model_construct(name="main", mask=self.mask)]

    def radiator(self) -> Element | None:
        """One element; None if it is isotropic."""
        return self.element.build(self.frequency_ghz)

    def radiators(self) -> Any:
        """The LinearArray or the PlanarArray of a study with an [array]."""
        return self.array.build(self.radiator())

    def line(self) -> LinearArray:
        """The array of a study of a linear array."""
        return self.table.build(self.radiator())

    def to_dict(self) -> dict[str, Any]:
        unused = set(COMPANIONS) - set(self.table.companions)
        if self.beam:
            unused.add("mask")
        if self.element == ElementTable():
            unused.add("element")
        return self.model_dump(exclude_none=True, exclude=unused)

    def replace(self, **tables: Any) -> "Study":
        """A copy with some keys changed: `study.replace(array={"elements": 24})`.

        Keys that are not named keep their values. None removes a key or a table.
        """
        return Study(**merged(self.to_dict(), tables))

    def to_toml(self) -> str:
        return to_toml(self.to_dict())

    def save(self, path: disk.PathLike) -> None:
        disk.write(path, to_toml(linked.relative(self.to_dict(), path)))


def merged(old: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Nested tables with some keys changed. None removes a key."""
    tables = dict(old)
    for key, value in changes.items():
        inner = old[key] if isinstance(old.get(key), dict) else {}
        if key != "element" and isinstance(value, dict) and "path" in value:
            inner = {}  # the file stands for the whole table
        tables[key] = merged(inner, value) if isinstance(value, dict) else value
    return {key: value for key, value in tables.items() if value is not None}


def cases() -> list[str]:
    """The names of the built-in studies."""
    return sorted(path.stem for path in CASES.glob("*.toml"))


def load_study(study: "Study | disk.PathLike") -> Study:
    """The study in a TOML file, or the built-in case of that name."""
    return study if isinstance(study, Study) else read_study(study)


def read_study(study: disk.PathLike, frequency_ghz: Any = None) -> Study:
    """`frequency_ghz` stands in for the file's own, before millimetres become wavelengths."""
    path = Path(study)
    if str(study) in cases() and not path.is_file():
        path = CASES / f"{study}.toml"
    elif path.name == str(study) and not path.suffix and not path.exists():
        raise unknown("file or built-in case", str(study), cases())
    return parse_study(disk.read_bytes(path), str(study), path.parent, frequency_ghz)


def parse_study(
    data: bytes, name: str, folder: Path | None = None, frequency_ghz: Any = None
) -> Study:
    """The study in the bytes of a file called `name`. Its paths count from `folder`."""
    tables = loose_toml.loads(disk.decode(data, name), name)
    if frequency_ghz is not None:
        tables["frequency_ghz"] = frequency_ghz
    try:
        study = Study(**linked.resolve(_in_lower_case(tables), folder))
        study.radiator()  # a missing pattern file is better found now than in mid-search
    except RecursionError:
        raise InputError(f"{name}: its tables are nested too deeply") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
    return study


def _in_lower_case(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: item if key in TEXTS else _in_lower_case(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_in_lower_case(item) for item in value]
    return value.strip().lower() if isinstance(value, str) else value
