"""Weights as a table: a header, then a row for each element."""

import numpy as np

from swarmbeam.files.table import Column, read_table

_COLUMNS = {
    "amplitude": Column(("amplitude", "amplitudes", "amp", "magnitude", "mag"), ("linear", "db")),
    "phase_deg": Column(("phase", "phases"), ("deg", "rad")),
    "real": Column(("real", "re"), ("linear",)),
    "imag": Column(("imag", "im", "imaginary"), ("linear",)),
}


def parse_weights(data: bytes, name: str) -> np.ndarray:
    """The complex weights in the bytes of a file called `name`."""
    table = read_table(data, name, _COLUMNS, [("amplitude", "phase_deg"), ("real", "imag")])
    if "real" in table:
        return table["real"].numbers + 1j * table["imag"].numbers
    (amplitude, amplitude_unit), (phase, phase_unit) = table["amplitude"], table["phase_deg"]
    if amplitude_unit == "db":
        amplitude = 10 ** (amplitude / 20 - amplitude.max() / 20)
    return amplitude * np.exp(1j * (phase if phase_unit == "rad" else np.radians(phase)))
