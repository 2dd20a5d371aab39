"""Small files of an array's ports, as solvers write them."""

import io
import zipfile

import numpy as np

LIGHT_M_GHZ = 0.299792458


def grid(step=6, last_theta=180, first_theta=0):
    return np.arange(first_theta, last_theta + 0.1, step), np.arange(0, 360.1, step)


def vectors(theta, phi):
    """[θ, φ, xyz]"""
    theta, phi = np.meshgrid(np.radians(theta), np.radians(phi), indexing="ij")
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], -1)


def huygens(theta, phi):
    """A smooth field on the whole sphere, along y and facing +z, as [θ, φ, component]."""
    size, phi = (1 + np.cos(np.radians(theta)))[:, None] / 2, np.radians(phi)
    return np.stack([size * np.sin(phi), size * np.cos(phi)], -1).astype(complex)


def coupling(positions, strength=0.15):
    """A scattering matrix that falls with distance."""
    apart = np.linalg.norm(positions[:, None] - positions, axis=2)
    return strength * np.exp(-2j * np.pi * apart) / (1 + 2 * apart**2)


def line(count, spacing=0.5):
    return np.outer(spacing * (np.arange(count) - (count - 1) / 2), [1, 0, 0])


def embedded(positions, theta, phi, origin="array", strength=0.15):
    """[port, θ, φ, component]: each element, and what the others radiate of what they take in."""
    phasors = np.exp(2j * np.pi * vectors(theta, phi) @ positions.T)
    factors = phasors @ (np.eye(len(positions)) + coupling(positions, strength))
    if origin == "element":
        factors = factors / phasors
    return np.moveaxis(factors, -1, 0)[..., None] * huygens(theta, phi)


def ffd(theta, phi, fields):
    """`fields` has a field [θ, φ, component] for each frequency in GHz."""
    lines = [f"{axis[0]:g} {axis[-1]:g} {len(axis)}" for axis in (theta, phi)]
    lines.append(f"Frequencies {len(fields)}")
    for ghz, field in fields.items():
        numbers = np.ascontiguousarray(field).view(float).ravel()
        rows = "\n%.8e %.8e %.8e %.8e" * (len(numbers) // 4) % tuple(numbers)
        lines.append(f"Frequency {ghz * 1e9:.9e}{rows}")
    return "\n".join(lines) + "\n"


def cst(theta, phi, field, quantity="Grlz"):
    """The field's squared length is that quantity."""
    header = (
        f"Theta [deg.]  Phi   [deg.]  Abs({quantity})[dB    ]   Abs(Theta)[dB    ]  "
        "Phase(Theta)[deg.]  Abs(Phi  )[dB    ]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]"
    )
    sizes = np.concatenate([np.linalg.norm(field, axis=2, keepdims=True), abs(field)], axis=2)
    total, first, second = (20 * np.log10(sizes + 1e-10)).T
    phases = np.angle(field, deg=True).T % 360
    columns = *np.meshgrid(theta, phi), total, first, phases[0], second, phases[1], 0 * total
    text = io.StringIO()
    np.savetxt(text, np.stack(columns, -1).reshape(-1, 8), "%14.4f")
    return f"{header}\n{'-' * 150}\n{text.getvalue()}"


def touchstone(matrices, options="GHz S RI R 50"):
    """Version 1. `matrices` has one for each frequency."""
    lines = [f"! An array\n# {options}"]
    for frequency, matrix in matrices.items():
        rows = [matrix.T.ravel()] if len(matrix) == 2 else matrix
        cells = [" ".join(f"{z.real:.10g} {z.imag:.10g}" for z in row) for row in rows]
        lines.append(f"{frequency:.10g} " + "\n  ".join(cells))
    return "\n".join(lines) + "\n"


def element_list(names, positions, ghz):
    rows = [
        f"A1[1,{at}]Patch_1:1 {name}    " + " ".join(f"{metres:.16e}" for metres in place) + "  "
        for at, (name, place) in enumerate(zip(names, positions * LIGHT_M_GHZ / ghz, strict=True))
    ]
    return "\n".join(["Source Name          File Name X         Y         Z", *rows]) + "\n"


def port_texts(positions, origin="array", step=10, ghz=2.4, strength=0.15):
    """The text of each port's .ffd file, by its name."""
    axes = grid(step)
    fields = embedded(positions, *axes, origin, strength)
    return {f"port_{at}.ffd": ffd(*axes, {ghz: field}) for at, field in enumerate(fields, 1)}


def written(folder, texts):
    """The paths."""
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return [str(folder / name) for name in texts]


def zipped(texts, compression=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", compression) as archive:
        for name, text in texts.items():
            archive.writestr(name, text)
    return stream.getvalue()
