"""openEMS as an independent judge of the full-wave designs.

`python tests/open_ems.py [cells] [patches] [pattern] [antenna]` prints its answers beside ours,
which takes some minutes for each. The tests hold the solver to the figures that it printed. Each
model is built whole, on its own mesh. Far fields come from openEMS's `nf2ff`, and need h5py.
"""

import subprocess
import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

from swarmbeam import analyze, load_study
from swarmbeam.problems.choose import problem_for
from swarmbeam.problems.fullwave.models.e_patch import PHI, POINTS, THETA, Shape, dips
from swarmbeam.problems.fullwave.models.ground_plane import as_bits, owners
from swarmbeam_widgets import recorded

LIGHT, FREE_SPACE_OHMS = 299.792458, 376.730313
PATCHES = [
    ({}, Shape(52, 70, 38, 27, 18.5, 24)),
    ({"cell_mm": 2, "height_mm": 10}, Shape(68, 48, 40, 6, 11, 26)),
    ({"cell_mm": 2, "height_mm": 8, "permittivity": 2.2}, Shape(44, 72, 30, 8, 14, 16)),
]
CELLS = [
    ({"cells_per_pixel": 2}, "001000101101011"),
    ({"cells_per_pixel": 2, "height_mm": 1.5, "permittivity": 4.4}, "000001111000111"),
    ({"cells_per_pixel": 2, "period_mm": 10, "permittivity": 6.15}, "000000011011111"),
]


def part(kind, options, *boxes, priority=5, inside=""):
    corners = '<P1 X="{}" Y="{}" Z="{}"/><P2 X="{}" Y="{}" Z="{}"/>'
    shapes = "".join(f'<Box Priority="{priority}">{corners.format(*box)}</Box>' for box in boxes)
    return f"<{kind} {options}><Primitives>{shapes}</Primitives>{inside}</{kind}>"


def slab(permittivity, box):
    inside = f'<Property Epsilon="{permittivity}"/>'
    return part("Material", 'Name="slab"', box, priority=1, inside=inside)


def port(gap, direction, ohms):
    """A generator across one edge, with a probe of its voltage, a, and of its current, b."""
    middle, field = tuple(np.mean([gap[:3], gap[3:]], axis=0)), -np.eye(3, dtype=int)[direction]
    return [
        part("LumpedElement", f'Name="load" Direction="{direction}" Caps="1" R="{ohms}"', gap),
        part("Excitation", f'Name="source" Type="0" Excite="{listed(field)}"', gap),
        part("ProbeBox", 'Name="a" Type="0" Weight="-1"', gap),
        part("ProbeBox", f'Name="b" Type="1" Weight="1" NormDir="{direction}"', middle * 2),
    ]


def listed(values):
    return ",".join(map(str, values))


def huygens_box(lines, ghz):
    """Parts that record E and H on six faces, ten lines inside the walls."""
    low, high = ([along[at] for along in lines] for at in (10, -11))
    samples, parts = f"<FD_Samples>{listed(1e9 * np.array(ghz))}</FD_Samples>", []
    for face, (axis, corner) in enumerate(product(range(3), (low, high))):
        box = [*low, *high]
        box[axis] = box[axis + 3] = corner[axis]
        for name, kind in [("E", 10), ("H", 11)]:
            options = f'Name="{name}{face}" DumpType="{kind}" DumpMode="1" FileType="1"'
            parts.append(part("DumpBox", options, box, inside=samples))
    return parts


def far_fields(folder, ghz, theta, phi):
    """r·E as [frequency, θ, φ, component], and the power radiated at each frequency."""
    import h5py

    planes = "".join(f'<Planes E_Field="E{face}.h5" H_Field="H{face}.h5"/>' for face in range(6))
    angles = f"<theta>{listed(np.radians(theta))}</theta><phi>{listed(np.radians(phi))}</phi>"
    options = f'freq="{listed(1e9 * np.array(ghz))}" Outfile="far.h5" NumThreads="1"'
    Path(folder, "far.xml").write_text(f"<nf2ff {options}>{planes}{angles}</nf2ff>")
    subprocess.run(["nf2ff", "far.xml"], cwd=folder, check=True, capture_output=True)
    with h5py.File(Path(folder, "far.h5")) as file:
        far = file["nf2ff"]
        parts = far["E_theta/FD"], far["E_phi/FD"]
        field = [
            [each[f"f{n}_real"][:] + 1j * each[f"f{n}_imag"][:] for each in parts]
            for n in range(len(ghz))
        ]
        power = np.array(far.attrs["Prad"])
    # It gives the field a metre away.
    back = np.exp(2j * np.pi * np.array(ghz) * 1000 / LIGHT)
    return np.transpose(field, (0, 3, 2, 1)) * back[:, None, None, None], power


def spectra(lines, walls, parts, ghz, steps, far=None):
    """Run a model, and return the Fourier transforms of its two probes, a and b.

    With `far`, which is frequencies, θ and φ, also the field there as swarmbeam scales it.
    """
    parts = parts + (huygens_box(lines, far[0]) if far else [])
    faces = [f"{axis}{end}" for axis in "xyz" for end in ("min", "max")]
    faces = " ".join(f'{face}="{wall}"' for face, wall in zip(faces, walls, strict=True))
    grid = "".join(
        f"<{axis}Lines>{','.join(map(str, along))}</{axis}Lines>"
        for axis, along in zip("XYZ", lines, strict=True)
    )
    top = 1.2e9 * ghz.max()
    deck = f"""<openEMS><FDTD NumberOfTimesteps="{steps}" endCriteria="1e-5" f_max="{top}">
    <Excitation Type="0" f0="{0.6 * top}" fc="{0.4 * top}"/><BoundaryCond {faces}/></FDTD>
    <ContinuousStructure CoordSystem="0"><Properties>{"".join(parts)}</Properties>
    <RectilinearGrid DeltaUnit="0.001" CoordSystem="0">{grid}</RectilinearGrid>
    </ContinuousStructure></openEMS>"""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.xml").write_text(deck)
        command = ["openEMS", "model.xml", "--numThreads=1"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        probes = [np.loadtxt(Path(folder, name), comments="%").T for name in "ab"]
        found = [np.exp(-2e9j * np.pi * np.outer(ghz, times)) @ value for times, value in probes]
        if far:
            field, power = far_fields(folder, *far)
            found.append(field * np.sqrt(2 * np.pi / FREE_SPACE_OHMS / power)[:, None, None, None])
    return found


def in_air(low, high, cell, largest=6, count=16):
    """Even lines, then `count` cells that grow to `largest`. A PML takes the last eight."""
    air = np.minimum(cell * 1.4 ** np.arange(1, count + 1), largest).cumsum()
    return np.r_[low - air[::-1], np.arange(low, high + cell / 2, cell), high + air]


def patch_spectra(table, shape, ghz, far=None):
    end, side, root, inner, outer, feed = shape.edges()
    (x, y), z, cell = np.divide(table.ground_mm, 2), table.height_mm, table.cell_mm
    gap = (feed, 0, 0, feed, 0, cell)
    metal = [
        (-x, -y, 0, x, y, 0),
        (-end, -side, z, root, side, z),
        *((-end, a, z, end, b, z) for a, b in [(-side, -outer), (-inner, inner), (outer, side)]),
        (feed, 0, cell, feed, 0, z),
    ]
    parts = [
        slab(table.permittivity, (-x, -y, 0, x, y, z)),
        part("Metal", 'Name="metal"', *metal, priority=10),
        *port(gap, 2, table.feed_ohms),
    ]
    lines = [in_air(-x, x, cell), in_air(-y, y, cell), in_air(0, z, cell)]
    return spectra(lines, ["PML_8"] * 6, parts, ghz, round(12_000 / cell), far)


def s11_db(volts, amps, ohms):
    return 20 * np.log10(np.abs((volts - ohms * amps) / (volts + ohms * amps)))


def antenna_spectra(table, bits, phase90_ghz, ghz, far):
    """The dipole with a coax, whose shield rises from the ground to the arm along −x."""
    antenna, period, surface = table.antenna, table.period_mm, table.height_mm
    assert antenna.feed == "coax"
    pitch, edge = period / table.pixels, antenna.cells * period / 2
    cell, level = pitch / table.cells_per_pixel, surface + antenna.height_mm
    tip, side = (
        cell * round(size / 2 / cell)
        for size in (antenna.length * LIGHT / phase90_ghz, antenna.width_mm)
    )
    # Mur's walls are three times as quick as the PML. They echo more, so they stand further off.
    across, even = in_air(-edge, edge, cell, 3.5, 16), in_air(0, surface, cell, 3.5, 20)
    under = np.linspace(surface, level, round(antenna.height_mm / cell) + 1)
    below = even[even < surface - cell / 2][7:]  # the ground shields the lowest wall
    zs = np.r_[below, under, even[-20:] + antenna.height_mm]
    pixels = np.tile(as_bits(bits)[owners(table.pixels)], (antenna.cells, antenna.cells))
    metal = [
        (-edge, -edge, 0, edge, edge, 0),
        (0, 0, 0, 0, 0, level),
        (-tip, -side, level, 0, side, level),
        (cell, -side, level, tip, side, level),
    ]
    for x, row in zip(np.arange(-edge, edge, pitch), pixels, strict=True):
        runs = np.flatnonzero(np.diff(row, prepend=False, append=False)).reshape(-1, 2)
        metal += [(x, a, surface, x + pitch, b, surface) for a, b in runs * pitch - edge]
    parts = [
        slab(table.permittivity, (-edge, -edge, 0, edge, edge, surface)),
        part("Metal", 'Name="metal"', *metal, priority=10),
        *port((0, 0, level, cell, 0, level), 0, antenna.feed_ohms),
    ]
    steps = round(5 * LIGHT * np.sqrt(3) / cell)  # 5 ns
    return spectra([across, across, zs], ["MUR"] * 6, parts, ghz, steps, far)


def cell_phase90(table, bits, ghz):
    period, z, pitch = table.period_mm, table.height_mm, table.period_mm / table.pixels
    across = np.linspace(0, period, table.pixels * table.cells_per_pixel + 1)
    cell = across[1]
    # A magnetic wall of openEMS lies midway between the two outermost lines.
    ys = np.r_[-cell / 8, cell / 8, across[1:-1], period - cell / 8, period + cell / 8]
    above = z + cell * np.arange(2 * len(across) + 12)
    zs = np.r_[np.linspace(0, z, round(z / cell) + 1)[:-1], above]
    low, high, source = above[[len(across), 3 * len(across) // 2, -11]]
    pixels = np.argwhere(as_bits(bits)[owners(table.pixels)]) * pitch
    rim = cell / 6  # so that metal at the cell's edge crosses the wall
    metal = [(x, y - rim, z, x + pitch, y + pitch + rim, z) for x, y in pixels]
    parts = [
        slab(table.permittivity, (0, -1, 0, period, period + 1, z)),
        part("Metal", 'Name="metal"', *metal, priority=10),
        part(
            "Excitation", 'Name="in" Type="0" Excite="1,0,0"', (0, -1, source, period, 99, source)
        ),
        *(
            part("ProbeBox", f'Name="{name}" Type="0"', (0, period / 4, at, period, period / 4, at))
            for name, at in [("a", low), ("b", high)]
        ),
    ]
    walls = ["PEC", "PEC", "PMC", "PMC", "PEC", "PML_8"]
    near, far = spectra([across, ys, zs], walls, parts, ghz, 40_000)
    k = 2 * np.pi * ghz / LIGHT
    turn = np.exp(1j * k * (high - low))
    reflection = (near * turn - far) / (far - near / turn) * np.exp(2j * k * (low - z))
    return np.interp(-90, -np.degrees(np.unwrap(np.angle(reflection))), ghz)


def cells():
    for keys, bits in CELLS:
        ours = analyze(load_study("ground-plane").replace(ground_plane=keys, design={"bits": bits}))
        theirs = cell_phase90(ours.study.table, bits, np.linspace(2.5, 7.5, 501))
        print(keys, bits, f"ours {ours.metrics['phase90_ghz']:.3f}, openEMS {theirs:.3f} GHz")


def patches():
    for keys, shape in PATCHES[::-1]:
        ours = analyze(load_study("e-patch").replace(e_patch=keys, design=shape._asdict()))
        table, ghz = ours.study.table, np.array(ours.curves["frequency_ghz"])
        print(keys, shape)
        theirs = s11_db(*patch_spectra(table, shape, ghz), table.feed_ohms)
        sweeps = {"ours": ours.curves["s11_db"], "openEMS": theirs}
        for name, level in sweeps.items():
            found, in_bands = dips(ghz, np.array(level), 2), np.interp(table.bands_ghz, ghz, level)
            print(f"  {name}: dips at {np.round(found, 3)} GHz, {in_bands.round(2)} dB", flush=True)


def pattern():
    """The patch that `solve` finds: its match, and its field on the whole sphere."""
    result = recorded.result("fullwave-e-patch")
    table, shape = result.study.table, Shape(**result.design)
    bands = np.array(table.bands_ghz)
    s11, ours = problem_for(result.study).radiation(shape)
    volts, amps, theirs = patch_spectra(table, shape, bands, (bands, THETA, PHI))
    theirs /= np.exp(1j * np.angle(volts + table.feed_ohms * amps))[:, None, None, None]
    levels = 20 * np.log10(abs(s11[POINTS:])), s11_db(volts, amps, table.feed_ohms)
    print(shape)
    for name, field, level in zip(("ours", "openEMS"), (ours, theirs), levels, strict=True):
        gain = 10 * np.log10((abs(field) ** 2).sum(axis=-1))
        print(f"  {name}: S11 {level.round(2)} dB, gain {gain.max(axis=(1, 2)).round(2)} dBi")
        for theta, phi in [(0, 0), (45, 0), (45, 180), (45, 90), (180, 0)]:
            print(f"    at θ {theta}°, φ {phi}°:", field[:, theta // 5, phi // 5].round(2).tolist())
    worst = np.linalg.norm(ours - theirs, axis=-1).max(axis=(1, 2))
    share = worst / np.linalg.norm(theirs, axis=-1).max(axis=(1, 2))
    print(f"  the complex fields differ by at most {(100 * share).round(1)}% of the peak")


def antenna():
    """The surface-wave antenna of the built-in case, with its pattern at our best match."""
    ours = recorded.result("fullwave-surface-wave")
    table, found, ghz = ours.study.table, ours.metrics, np.array(ours.curves["frequency_ghz"])
    far = [found["match_ghz"]], np.arange(0, 91, 2), [0, 180, 90]
    volts, amps, field = antenna_spectra(table, ours.design["bits"], found["phase90_ghz"], ghz, far)
    level = s11_db(volts, amps, table.antenna.feed_ohms)
    gain = 10 * np.log10((abs(field[0]) ** 2).sum(axis=-1))
    print("ours:", found)
    print(
        f"openEMS: {level.min():.1f} dB at {ghz[level.argmin()]:.3f} GHz, beams at "
        f"{far[1][gain.argmax(axis=0)]}°, {gain.max():.2f} dBi, "
        f"overhead {gain[0, 0] - gain.max():.1f} dB; dBi every 10°:\n{gain[::5].T.round(1)}"
    )


if __name__ == "__main__":
    checks = {check.__name__: check for check in (cells, patches, pattern, antenna)}
    for name in sys.argv[1:] or checks:
        checks[name]()
