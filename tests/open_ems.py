"""openEMS as an independent judge of the full-wave designs.

`python tests/open_ems.py` prints its answers beside ours, which takes some minutes. The tests
hold the solver to the figures that it printed. Each patch and cell is built whole, on its own mesh.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from swarmbeam import analyze, load_study
from swarmbeam.problems.fullwave.models.e_patch import Shape, dips
from swarmbeam.problems.fullwave.models.ground_plane import as_bits, owners

LIGHT = 299.792458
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


def spectra(lines, walls, parts, ghz, steps):
    """Run a model, and return the Fourier transforms of its two probes, a and b."""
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
    return [np.exp(-2e9j * np.pi * np.outer(ghz, seconds)) @ value for seconds, value in probes]


def in_air(low, high, cell):
    """Even lines, then cells that grow to 6 mm, and eight more of those for the absorber."""
    air = np.minimum(cell * 1.4 ** np.arange(1, 17), 6).cumsum()
    return np.r_[low - air[::-1], np.arange(low, high + cell / 2, cell), high + air]


def patch_s11_db(table, shape, ghz):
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
        part("LumpedElement", f'Name="load" Direction="2" Caps="1" R="{table.feed_ohms}"', gap),
        part("Excitation", 'Name="source" Type="0" Excite="0,0,-1"', gap),
        part("ProbeBox", 'Name="a" Type="0" Weight="-1"', gap),
        part("ProbeBox", 'Name="b" Type="1" Weight="1" NormDir="2"', (feed, 0, cell / 2) * 2),
    ]
    lines = [in_air(-x, x, cell), in_air(-y, y, cell), in_air(0, z, cell)]
    volts, amps = spectra(lines, ["PML_8"] * 6, parts, ghz, round(12_000 / cell))
    drop = table.feed_ohms * amps
    return 20 * np.log10(np.abs((volts - drop) / (volts + drop)))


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


def main():
    for keys, bits in CELLS:
        ours = analyze(load_study("ground-plane").replace(ground_plane=keys, design={"bits": bits}))
        theirs = cell_phase90(ours.study.table, bits, np.linspace(2.5, 7.5, 501))
        print(keys, bits, f"ours {ours.metrics['phase90_ghz']:.3f}, openEMS {theirs:.3f} GHz")
    for keys, shape in PATCHES[::-1]:
        ours = analyze(load_study("e-patch").replace(e_patch=keys, design=shape._asdict()))
        table, ghz = ours.study.table, np.array(ours.curves["frequency_ghz"])
        print(keys, shape)
        sweeps = {"ours": ours.curves["s11_db"], "openEMS": patch_s11_db(table, shape, ghz)}
        for name, level in sweeps.items():
            found, in_bands = dips(ghz, np.array(level), 2), np.interp(table.bands_ghz, ghz, level)
            print(f"  {name}: dips at {np.round(found, 3)} GHz, {in_bands.round(2)} dB", flush=True)


if __name__ == "__main__":
    main()
