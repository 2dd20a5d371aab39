"""One pattern, written as each program writes it. Nothing here comes from the readers.

Fields are [θ, φ, component], on axes in degrees, and their squared length is the gain.
"""

import numpy as np

OHMS = 376.730313


def random_source(seed):
    """A function of θ and φ: a few short dipoles, electric and magnetic, near the origin."""
    rng = np.random.default_rng(seed)
    electric, magnetic = rng.normal(size=(2, 3, 3)) + 1j * rng.normal(size=(2, 3, 3))
    electric[0, :2] += 6 * np.exp(2j * np.pi * rng.random(2))  # so that it radiates along z
    places = rng.uniform(-0.1, 0.1, (3, 3))

    def field(theta, phi):
        theta, phi = np.meshgrid(np.radians(theta), np.radians(phi), indexing="ij")
        cos, sin = np.cos(theta), np.sin(theta)
        outwards = np.stack([sin * np.cos(phi), sin * np.sin(phi), cos], -1)
        down = np.stack([cos * np.cos(phi), cos * np.sin(phi), -sin], -1)
        across = np.cross(outwards, down)
        phasors = np.exp(2j * np.pi * outwards @ places.T)
        vector = phasors @ electric + np.cross(outwards, phasors @ magnetic)
        return np.stack([(vector * down).sum(-1), (vector * across).sum(-1)], -1) / 3

    return field


def in_basis(field, phi, basis):
    a, b = np.moveaxis(field, -1, 0)
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    x, y = a * cos - b * sin, a * sin + b * cos
    pairs = {
        "theta": (a, b),
        "ludwig": (x, y),
        "circular": ((a - 1j * b) / 2**0.5, (a + 1j * b) / 2**0.5),  # left, right
        "ticra circular": ((x + 1j * y) / 2**0.5, (x - 1j * y) / 2**0.5),  # right, left
    }
    return np.stack(pairs[basis], -1)


def db(field):
    return 20 * np.log10(abs(field) + 1e-15)


def total_db(field):
    return db(np.linalg.norm(field, axis=-1))


def rows(*columns, separator="  ", form="{:.8E}"):
    """θ changes fastest."""
    table = np.column_stack([np.ravel(each, "F") for each in np.broadcast_arrays(*columns)])
    return "".join(separator.join(map(form.format, row)) + "\n" for row in table)


def parts(field):
    return field[..., 0].real, field[..., 0].imag, field[..., 1].real, field[..., 1].imag


def polar_parts(field):
    return [of(field[..., at]) for at in (0, 1) for of in (db, lambda e: np.angle(e, deg=True))]


def ffd(theta, phi, fields):
    text = "".join(f"{axis[0]:g} {axis[-1]:g} {len(axis)}\n" for axis in (theta, phi))
    text += f"Frequencies {len(fields)}\n"
    for ghz, field in fields.items():
        text += f"Frequency {ghz * 1e9:.6E}\n" + rows(*parts(field.swapaxes(0, 1)))
    return text


def ffs(theta, phi, fields, watts=(0.4, 0.45, 0.5)):
    text = "// CST Farfield Source File\n \n// Version:\n3.0 \n\n// Data Type\nFarfield \n\n"
    text += f"// #Frequencies\n{len(fields)} \n\n// Position\n0 0 3.1e-003 \n\n"
    text += "// zAxis\n0 0 1 \n\n// xAxis\n1 0 0 \n\n"
    text += "// Radiated/Accepted/Stimulated Power , Frequency \n"
    for ghz in fields:
        text += "".join(f"{value:e} \n" for value in (*watts, ghz * 1e9)) + "\n"
    for field in fields.values():
        text += f"\n// >> Total #phi samples, total #theta samples\n{len(phi)} {len(theta)}\n\n"
        text += "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi): \n"
        text += rows(phi, theta[:, None], *parts(field * np.sqrt(OHMS * 0.5 / (2 * np.pi))))
    return text


def ffe(theta, phi, fields, quantity="Gain"):
    text = "##File Type: Far field\n##File Format: 8\n##Source: horn\n** File exported by hand\n"
    for ghz, field in fields.items():
        text += f"\n#Request Name: FarField1\n#Frequency:   {ghz * 1e9:.8E}\n"
        text += f"#Coordinate System: Spherical\n#No. of Theta Samples: {len(theta)}\n"
        text += f"#No. of Phi Samples: {len(phi)}\n#Result Type: {quantity}\n"
        text += '#No. of Header Lines: 1\n#   "Theta"   "Phi"   "Re(Etheta)"  "Im(Etheta)"  '
        text += '"Re(Ephi)"  "Im(Ephi)"  '
        text += "  ".join(f'"{quantity}({part})"' for part in ("Theta", "Phi", "Total")) + "\n"
        gains = db(field[..., 0]), db(field[..., 1]), total_db(field)
        text += rows(theta[:, None], phi, *parts(field * 0.37), *gains)
    return text


def nec(theta, phi, fields):
    """As the Fortran program prints it; nec2c's own output is tested too."""
    text = "     *   NUMERICAL ELECTROMAGNETICS CODE (NEC-2D)   *\n\n"
    text += f" ***** DATA CARD NO.  1   FR   0 {len(fields):5}     0     0  1.00000E+02\n"
    text += f" ***** DATA CARD NO.  2   RP   0 {len(theta):5} {len(phi):5}  1000  0.00000E+00\n"
    for ghz, field in fields.items():
        text += f"\n - - - - - - FREQUENCY - - - - - -\n\n   FREQUENCY= {ghz * 1e3:.4E} MHZ\n\n"
        text += " - - - ANTENNA ENVIRONMENT - - -\n\n   FREE SPACE\n\n"
        text += "      - - - RADIATION PATTERNS - - -\n\n  - - ANGLES - -   - POWER GAINS -   "
        text += "- - - POLARIZATION - - -   - - - E(THETA) - - -    - - - E(PHI) - - -\n"
        text += "  THETA  PHI  VERT.  HOR.  TOTAL  AXIAL  TILT  SENSE  MAGNITUDE  PHASE  MAGNITUDE"
        text += "  PHASE\n DEGREES  DEGREES  DB  DB  DB  RATIO  DEG.  VOLTS/M  DEGREES  VOLTS/M\n"
        for column, turn in enumerate(phi):
            for down, pair in zip(theta, field[:, column], strict=True):
                gains = "".join(f"{gain:8.2f}" for gain in (*db(pair), total_db(pair)))
                volts = "".join(f"{abs(e) / 7:15.5E}{np.angle(e, deg=True):9.2f}" for e in pair)
                sense = "RIGHT " if down else "      "
                text += f"{down:8.2f}{turn:9.2f}   {gains}    0.50000   -10.00  {sense}{volts}\n"
    return text + "\n\n ***** DATA CARD NO.  3   EN   0     0     0     0\n\n RUN TIME =  0.1\n"


def cut(theta, phi, fields, basis="ludwig", conical=False, titled=True):
    code = {"theta": 1, "ticra circular": 2, "ludwig": 3}[basis]
    along, constants = (phi, theta) if conical else (theta, phi)
    step, text = along[1] - along[0] if len(along) > 1 else 0, ""
    for ghz, field in fields.items():
        pairs = in_basis(field, phi, basis)
        for constant, pair in zip(
            constants, pairs if conical else pairs.swapaxes(0, 1), strict=True
        ):
            text += f"Field data in cuts at {ghz:g} GHz\n" if titled else "Field data in cuts\n"
            text += f" {along[0]:.10E} {step:.10E} {len(along)} {constant:.10E}"
            text += f"    {code}    {1 + conical}    2\n" + rows(*parts(pair))
    return text


def cst(theta, phi, fields, basis="theta"):
    """It has no frequency, so the last is written."""
    names = {"theta": "Theta Phi", "ludwig": "Horiz Verti", "circular": "Left Right"}[basis]
    field = [*fields.values()][-1]
    text = "Theta [deg.]  Phi   [deg.]  Abs(Gain)[dB    ]  "
    text += "".join(f"Abs({name})[dB    ]  Phase({name})[deg.]  " for name in names.split())
    pairs = polar_parts(in_basis(field, phi, basis))
    return f"{text}\n{'-' * 80}\n" + rows(theta[:, None], phi, total_db(field), *pairs)


def csv(theta, phi, fields):
    text = "freq (GHz),theta,phi,gain (dBi),Etheta re,Etheta im,Ephi re,Ephi im\n"
    for ghz, field in fields.items():
        text += rows(ghz, theta[:, None], phi, total_db(field), *parts(field), separator=",")
    return text


def msi(source, step=30):
    """Losses in the xz and the yz plane. Down is towards +x, and clockwise towards −y."""
    circle = np.arange(0, 360, step)
    horizontal, vertical = total_db(source(circle, [270, 0])).T
    peak = max(horizontal.max(), vertical.max())
    text = f"NAME random\nGAIN {peak} dBi\n"
    for label, levels in (("HORIZONTAL", horizontal), ("VERTICAL", vertical)):
        text += f"{label} {len(circle)}\n" + rows(circle, peak - levels)
    return text


def matrix(theta, phi, fields, corner="phi\\theta (dBi)", theta_down=False):
    """Levels alone, of the last frequency."""
    levels = total_db([*fields.values()][-1])
    down, across, levels = (theta, phi, levels.T) if theta_down else (phi, theta, levels)
    header = ",".join([corner, *(f"{angle:g}" for angle in across)])
    return f"{header}\n" + rows(down, *levels, separator=",")
