"""The study: everything that defines a design problem, as TOML or as Python."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

from pydantic import Field, TypeAdapter, ValidationInfo, field_validator, model_validator

from swarmbeam.arrays.elements import Element
from swarmbeam.arrays.goals import POWER_GOALS
from swarmbeam.arrays.line import Line
from swarmbeam.arrays.match import Network
from swarmbeam.arrays.model import Array
from swarmbeam.errors import InputError
from swarmbeam.files import disk
from swarmbeam.schema import Table, one_line_errors, plain
from swarmbeam.study import linked
from swarmbeam.study.coupled_dipoles import CoupledDipoles, coupled_dipoles
from swarmbeam.study.tables.array import LineTable, PanelTable, WeightsTable
from swarmbeam.study.tables.array_design import ArrayDesign, PlanarDesign
from swarmbeam.study.tables.dipoles import DipoleDesign, DipolesTable
from swarmbeam.study.tables.element import ElementTable
from swarmbeam.study.tables.fullwave import (
    EPatchDesign,
    EPatchTable,
    GroundPlaneDesign,
    GroundPlaneTable,
)
from swarmbeam.study.tables.function import FunctionTable, PointDesign
from swarmbeam.study.tables.hardware import HardwareTable
from swarmbeam.study.tables.mask import BeamTable, MaskTable, PlanarBeamTable, PlanarMaskTable
from swarmbeam.study.tables.pencil import (
    AperiodicTable,
    BitsDesign,
    LayoutTable,
    SpacingsDesign,
    TaperDesign,
    ThinningTable,
    TradeoffTable,
)
from swarmbeam.study.tables.ports import PortsTable
from swarmbeam.study.tables.problem import ProblemTable
from swarmbeam.study.tables.search import Search
from swarmbeam.study.tables.shapes import ShapeTable
from swarmbeam.study.tables.yagi import YagiDesign, YagiTable
from swarmbeam.study.toml_text import to_toml

if TYPE_CHECKING:
    from swarmbeam.study.port_patterns import PortPatterns

KINDS = (
    "array", "tradeoff", "thinning", "aperiodic", "dipoles", "yagi", "e_patch", "ground_plane",
    "function",
)  # fmt: skip
"""The tables of which a study has exactly one."""
COMPANIONS = ("element", "weights", "mask", "beam", "hardware", "ports")
MAX_BEAMS = 16

Design = (
    ArrayDesign
    | PlanarDesign
    | TaperDesign
    | BitsDesign
    | SpacingsDesign
    | DipoleDesign
    | YagiDesign
    | EPatchDesign
    | GroundPlaneDesign
    | PointDesign
)
Wanted = TypeVar("Wanted", bound=Table)


class Study(Table):
    """The keyword arguments are the tables of a study file, as dictionaries."""

    title: str = ""
    source: str = ""
    frequency_ghz: float | None = Field(default=None, ge=1e-6, le=1e6)
    array: LineTable | PanelTable | ShapeTable | None = None
    tradeoff: TradeoffTable | None = None
    thinning: ThinningTable | None = None
    aperiodic: AperiodicTable | None = None
    dipoles: DipolesTable | None = None
    yagi: YagiTable | None = None
    e_patch: EPatchTable | None = None
    ground_plane: GroundPlaneTable | None = None
    function: FunctionTable | None = None
    element: ElementTable = Field(default_factory=ElementTable)
    weights: WeightsTable = Field(default_factory=WeightsTable)
    mask: MaskTable | PlanarMaskTable = Field(default_factory=lambda: {}, validate_default=True)
    beam: list[BeamTable | PlanarBeamTable] | None = None
    hardware: HardwareTable | None = None
    ports: PortsTable | None = None
    design: Design | None = None
    search: Search = Field(default_factory=Search)

    def __init__(self, /, **tables: Any) -> None:
        with one_line_errors():
            super().__init__(**linked.resolve(plain(tables), Path()))

    # What these tables hold depends on the kind of study, so each picks its own class.

    @field_validator("array", mode="before")
    @classmethod
    def _line_or_panel(cls, array: Any) -> LineTable | PanelTable | ShapeTable | None:
        if isinstance(array, ShapeTable) or (isinstance(array, dict) and "shape" in array):
            return ShapeTable.model_validate(array)
        if isinstance(array, PanelTable) or linked.is_planar(array):
            return PanelTable.model_validate(array)
        return None if array is None else LineTable.model_validate(array)

    @field_validator("mask", mode="before")
    @classmethod
    def _mask_of_array(cls, mask: Any, info: ValidationInfo) -> Table:
        if layout := info.data.get("thinning") or info.data.get("aperiodic"):
            return (PlanarMaskTable if layout.on_a_panel else MaskTable).model_validate(mask)
        return (info.data.get("array") or LineTable).mask_table.model_validate(mask)

    @field_validator("beam", mode="before")
    @classmethod
    def _beams_of_array(cls, beams: Any, info: ValidationInfo) -> list[Table]:
        if not (isinstance(beams, list) and 1 <= len(beams) <= MAX_BEAMS):
            raise InputError(f"should be from 1 to {MAX_BEAMS} tables, each headed [[beam]]")
        table: Any = (info.data.get("array") or LineTable).beam_table
        return TypeAdapter(list[table]).validate_python(beams)

    @field_validator("design", mode="before")
    @classmethod
    def _of_its_kind(cls, design: Any, info: ValidationInfo) -> Table | None:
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
        for key in ("margin", "margin_db", "goal", "band"):
            if getattr(self.search, key) not in (None, False, "met") and not self.has_mask:
                raise InputError(f"search.{key} needs a mask, which {kinds[0]} does not have")
        if self.search.band and not self.array:
            raise InputError(f"search.band needs an [array], and not {kinds[0]}")
        if self.layout and self.has_mask:
            self.layout.check_mask(self.mask)
        if self.search.margin and self.search.goal in POWER_GOALS:
            raise InputError(
                f'search.margin asks for margin, and search.goal for "{self.search.goal}"; '
                "to keep a margin on the way to a goal, give margin_db"
            )
        if self.search.margin and self.search.method != "auto":
            raise InputError('search.margin goes with method "auto"; use goal = "margin"')
        self.table.check()
        if self.design:
            self.table.check_design(self.design)
        if self.yagi:
            self.yagi.check_at(self.frequency_ghz, self.design)
        if self.array:
            self._check_against(self.array.layout())
        return self

    def _check_against(self, array: Array) -> None:
        beams = self.beams()
        if isinstance(self.design, ArrayDesign | PlanarDesign):
            self.design.check(array, beams[0].mask.build(), len(beams))
        self.weights.check(array)
        if self.element.paths:
            self._check_ports(self.element.paths, array.count)
        self._check_coupling()
        if self.beam and "mask" in self.model_fields_set:
            raise InputError("give [mask] or several [[beam]], not both")
        if len({beam.name for beam in beams}) < len(beams):
            raise InputError("two beams have the same name")
        if self.hardware:
            self.hardware.check(array.count, self.frequency_ghz)
        if self.search.band:
            (self.hardware or HardwareTable()).check_band_is_searchable(self.frequency_ghz)
        if len({beam.mask.build().region for beam in beams}) > 1:
            raise InputError("the masks of all beams should cover the same directions")
        crossed = any(isinstance(beam.mask, PlanarMaskTable) and beam.mask.cross for beam in beams)
        if crossed and self.element.co_polar == "total":
            raise InputError("mask.cross needs an [element] with a kind and a polarisation")

    def _check_coupling(self) -> None:
        coupled, path = self.element.coupled, self.ports and self.ports.path
        if (
            self.element.parallel
            and isinstance(self.array, LineTable | PanelTable)
            and self.array.facing
        ):
            raise InputError(
                'array.facing does not go with a dipole\'s height, coupled or axis "z"'
            )
        if coupled and path:
            raise InputError("ports.path: coupled dipoles have an S-matrix of their own; drop one")
        if self.ports and not path and coupled is None:
            raise InputError("[ports] needs the path of a Touchstone file, or element.coupled")
        if coupled:  # its wires may touch
            band = self.hardware and self.hardware.band_ghz
            for ghz in (None, *(band or ())):
                self.coupled_dipoles(ghz)

    def _check_ports(self, paths: list[str], count: int) -> None:
        if len(paths) != count:
            first, last = linked.file_name(paths[0]), linked.file_name(paths[-1])
            raise InputError(
                f"element.paths has {len(paths)} files ({first} to {last}) for {count} elements"
            )
        if isinstance(self.array, LineTable | PanelTable) and self.array.facing:
            raise InputError("array.facing does not go with ports: their files say how each faces")

    @property
    def kind(self) -> str:
        """The name of the table that picks the problem, or "planar" for such an [array]."""
        planar = isinstance(self.array, PanelTable | ShapeTable)
        return "planar" if planar else next(kind for kind in KINDS if getattr(self, kind))

    @property
    def table(self) -> ProblemTable:
        """The table that picks the problem."""
        return self.array or getattr(self, self.kind)

    @property
    def layout(self) -> LayoutTable | None:
        """The table of a study that asks where the elements should be."""
        return self.thinning or self.aperiodic

    @property
    def has_mask(self) -> bool:
        """An [array] always has one, even if it asks for nothing. A layout may have."""
        return bool(self.array) or any(self.mask.model_dump(exclude={"angle"}).values())

    def table_as(self, wanted: type[Wanted]) -> Wanted:
        """`table`, for code that serves one kind of study."""
        if not isinstance(self.table, wanted):
            raise InputError(f"this cannot be done with a study of [{self.kind}]")
        return self.table

    def design_as(self, wanted: type[Wanted]) -> Wanted:
        """`design`, for code that cannot do without one."""
        if not isinstance(self.design, wanted):
            raise InputError("there is no [design] to analyze; add one, or solve the study")
        return self.design

    @property
    def restricted(self) -> bool:
        """Whether an array's weights are anything less than free complex numbers."""
        hardware = self.hardware and (any(self.hardware.steps()) or self.hardware.failed)
        subarrays = self.array and self.array.subarray
        return bool(hardware or subarrays or self.weights != WeightsTable())

    def beams(self) -> list[BeamTable | PlanarBeamTable]:
        """The [[beam]] tables, or one that stands for [mask]."""
        table = self.array.beam_table if self.array else BeamTable
        return self.beam or [table.model_construct(name="main", mask=self.mask)]

    @property
    def has_match(self) -> bool:
        """Whether an array has an S-matrix: from a Touchstone file, or of coupled dipoles."""
        return bool(self.element.coupled or (self.ports and self.ports.path))

    @property
    def has_port_files(self) -> bool:
        """Such files hold only for the array that they were made with."""
        return bool(self.element.paths or (self.ports and self.ports.path))

    @property
    def on_a_cut(self) -> bool:
        """Whether an array's masks are by a single angle: a line's, or φ round a ring."""
        return bool(self.array) and self.beams()[0].mask.angle in ("broadside", "axis", "phi")

    @property
    def centre_ghz(self) -> float | None:
        """The frequency at which lengths are in wavelengths."""
        band = self.hardware and self.hardware.band_ghz
        return self.frequency_ghz or (sum(band) / 2 if band else None)

    def radiator(self, ghz: float | None = None) -> Element:
        """One element, or all the ports; at another frequency, if `ghz` is given."""
        if self.element.paths:
            wanted = self.element.co_polar, self.element.ludwig or 3
            return self.port_patterns().radiator(ghz, *wanted)
        if self.element.coupled:
            return self.coupled_dipoles(ghz).ports(self.element.co_polar, self.element.ludwig or 3)
        own_ghz = self.centre_ghz if self.search.band else self.frequency_ghz
        return self._as_it_faces().build(ghz or own_ghz)

    def _as_it_faces(self) -> ElementTable:
        """A patch's usual polarisation, y, means nothing to one that faces far from +z."""
        element, facings = self.element, self.array.facings() if self.array else None
        far = facings and max(abs((each[0] + 180) % 360 - 180) for each in facings) > 45
        if far and element.kind == "patch" and not element.polarisation:
            return element.model_copy(update={"polarisation": "total"})
        return element

    def coupled_dipoles(self, ghz: float | None = None) -> CoupledDipoles:
        if not (self.array and self.element.coupled):
            raise InputError("element.coupled needs an [array]")
        return coupled_dipoles(
            self.array.layout().positions, self.element.dipole(), self._ratio(ghz)
        )

    def _ratio(self, ghz: float | None) -> float:
        return ghz / self.centre_ghz if ghz and self.centre_ghz else 1.0

    def port_patterns(self) -> "PortPatterns":
        """What was read from the files of an [element] of the kind "ports"."""
        from swarmbeam.study.port_patterns import PortPatterns

        if not (self.array and self.element.paths):
            raise InputError('this needs an [element] with kind = "ports"')
        positions, origin = self.array.layout().positions, self.element.phase_origin
        reading = self.element.reading
        return PortPatterns(self.element.paths, positions, self.centre_ghz, origin, reading)

    def network(self, ghz: float | None = None) -> Network | None:
        """The scattering matrix of [ports]; at another frequency, if `ghz` is given."""
        if self.element.coupled:
            return self.coupled_dipoles(ghz).network
        if not (self.array and self.ports and self.ports.path):
            return None
        sweep, count = linked.sweep(self.ports.path), self.array.layout().count
        if sweep.s.shape[1] != count:
            raise InputError(f"{sweep.name} has {sweep}, but the array has {count} elements")
        ghz = ghz or self.centre_ghz
        if ghz is None and self.element.paths:
            ghz = self.port_patterns().centre_ghz
        return sweep.at(ghz)

    def tabulated_ghz(self) -> list[float]:
        """The frequencies at which the study's files have patterns, in rising order."""
        if self.element.paths:
            return list(self.port_patterns().files.frequencies_ghz)
        path, reading = self.element.path, self.element.reading
        return sorted(linked.pattern_file(path, reading).frequencies_ghz) if path else []

    def files(self) -> list[str]:
        """The paths that the study keeps: its patterns, and then its Touchstone file."""
        return self.element.files + ([self.ports.path] if self.ports and self.ports.path else [])

    def check_files(self) -> None:
        """Read them, and refuse any that does not fit."""
        if self.element.coupled:  # it has none, and solving its wires can wait
            return
        self.radiator()
        self.network()
        if self.search.band and self.hardware:
            for edge in self.hardware.band_ghz or ():
                self.network(edge)

    def radiators(self, ghz: float | None = None) -> Array:
        """The array of a study with an [array]; the same hardware at `ghz`, if that is given."""
        if not self.array:
            raise InputError(f"a study of [{self.kind}] has no [array]")
        polarised, turn = self.element.is_polarised(ghz), not self.element.parallel
        return self.array.build(self.radiator(ghz), self._ratio(ghz), polarised, turn)

    def line(self) -> Line:
        """The array of a study of a linear array; only its places, if its elements differ."""
        self.table_as(LineTable)
        return cast(Line, self.radiators().layout)

    def to_dict(self) -> dict[str, Any]:
        unused = set(COMPANIONS) - set(self.table.companions)
        if self.beam or not self.has_mask:
            unused.add("mask")
        if self.element == ElementTable():
            unused.add("element")
        tables = self.model_dump(exclude_none=True, exclude=unused)
        # These stay as they are, since an upload carries its content.
        if self.element.path:
            tables["element"]["path"] = self.element.path
        if self.element.paths:
            tables["element"]["paths"] = list(self.element.paths)
        if self.ports and self.ports.path:
            tables["ports"]["path"] = self.ports.path
        return tables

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
        if key not in ("element", "ports") and isinstance(value, dict) and "path" in value:
            inner = {}  # the file stands for the whole table
        tables[key] = merged(inner, value) if isinstance(value, dict) else value
    return {key: value for key, value in tables.items() if value is not None}
