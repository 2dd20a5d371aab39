"""From a table's columns of angles and frequency to the θ, φ and frequency of each row."""

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.files.patterns.headings import GIGAHERTZ
from swarmbeam.files.patterns.levels import Series
from swarmbeam.files.patterns.notes import Notes
from swarmbeam.files.reading import Ambiguous, Reading

ANGLES = ("theta", "phi", "angle")
AXES = (*ANGLES, "frequency")


def degrees(column: Series, reading: Reading, where: str) -> np.ndarray:
    title, heading, values = column
    unit, largest = reading.angle_unit or heading.unit, abs(values).max()
    if not unit and 1.5 < largest < 6.3 and (values % 0.25).any():
        raise Ambiguous(
            f'{where}: \'{title}\' may be in radians; give element.angle_unit = "rad" or "deg"'
        )
    found = np.degrees(values).round(2) if unit == "rad" else values.round(4)
    if abs(found).max() > 720:
        raise InputError(f"{where}: '{title}' reaches {largest:g}, which is not an angle")
    return found


def gigahertz(column: Series, notes: Notes, where: str) -> np.ndarray:
    title, heading, values = column
    largest = abs(values).max()
    if values.min() < 0:
        raise InputError(f"{where}: '{title}' goes below zero, which a frequency cannot")
    unit = heading.unit or ("hz" if largest > 1e6 else "mhz" if largest > 300 else "ghz")
    if not heading.unit:
        notes.add(f"'{title}' has no unit; its size suggests {unit[:-2].upper()}Hz.")
    return (values * GIGAHERTZ[unit]).round(12)


def axes_of(
    columns: list[Series], reading: Reading, notes: Notes, where: str
) -> dict[str, np.ndarray]:
    """The columns of angles, in degrees, and of frequency, in GHz, by their kind."""
    axes = {}
    paired = sum(column.heading.kind in ANGLES for column in columns) > 1
    for column in columns:
        kind, plane = column.heading.kind, column.heading.plane
        if kind == "angle" and paired and plane:
            kind = "phi" if plane == "horizontal" else "theta"
            if kind == "theta" and not reading.angles:
                raise Ambiguous(
                    f"{where}: '{column.title}' does not say which way the antenna faces. Give "
                    'element.angles = "boresight" if that is azimuth 0° on the horizon, '
                    '"elevation" if it is straight up, or "theta" if the angle is from +z'
                )
        if kind in axes:
            raise InputError(
                f"{where}: '{column.title}' is a second {kind} column; "
                "a pattern has theta and phi, or one angle"
            )
        if kind == "frequency":
            axes[kind] = gigahertz(column, notes, where)
        elif kind in ANGLES:
            axes[kind] = degrees(column, reading, where)
    return axes


def theta_and_phi(
    axes: dict[str, np.ndarray], reading: Reading, notes: Notes, where: str
) -> tuple[np.ndarray, np.ndarray]:
    """With `angles` as "boresight", these are in the file's own axes, where z is up."""
    given = [axes[kind] for kind in ANGLES if kind in axes]
    if reading.angles == "cuts":
        raise Ambiguous(f'{where}: element.angles = "cuts" needs a column of levels for each cut')
    if len(given) == 2 and {"angle", "phi"} <= axes.keys() and np.ptp(axes["phi"]) <= 180:
        axes = {"theta": axes["angle"], "phi": axes["phi"]}  # cuts, each at its own φ
    if "theta" in axes and "phi" in axes:
        if reading.angles in (None, "theta"):
            return axes["theta"], axes["phi"]
        if (largest := abs(axes["theta"]).max()) > 90:
            raise Ambiguous(
                f"{where}: an angle of {largest:g}° is not an elevation; "
                'give element.angles = "theta"'
            )
        notes.add("The angles are read as elevation, up from the horizon, and azimuth.")
        return 90 - axes["theta"], axes["phi"]
    if len(given) != 1:
        raise InputError(f"{where}: a pattern has theta and phi, or one angle")
    if reading.angles == "elevation":
        notes.add("The angle is read as elevation, from +x towards +z.")
        return 90 - given[0], np.zeros(len(given[0]))
    notes.add("The angle is read as theta, from +z towards +x.")
    return given[0], np.zeros(len(given[0]))
