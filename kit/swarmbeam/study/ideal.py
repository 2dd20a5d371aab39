"""The array that a designer would assume, knowing one element's pattern and nothing of coupling."""

import io

import numpy as np

from swarmbeam.arrays.elements import Measured
from swarmbeam.arrays.own_patterns import Ports, Turned, turned
from swarmbeam.files.patterns.ports import nearest_the_centre
from swarmbeam.study import linked
from swarmbeam.study.study import Study

_STEP_DEG = 2


def ideal(study: Study) -> Study:
    """The same study with no [ports], and one pattern for all: that of the most central port."""
    if study.element.coupled:
        return study.replace(ports=None, element={"coupled": False})
    if not (study.array and (paths := study.element.paths)):
        return study.replace(ports=None)
    port = nearest_the_centre(study.array.layout().positions)
    # Where all face one way, a phase that they share changes nothing, so the file serves as it is.
    path, facings = paths[port], study.array.facings()
    if facings:
        path = _facing_up(study, port, np.array(facings[port : port + 1]))
    element = {"kind": "file", "path": path, "paths": None, "phase_origin": None}
    frequency_ghz = study.port_patterns().centre_ghz
    return study.replace(ports=None, element=element, frequency_ghz=frequency_ghz)


def _facing_up(study: Study, port: int, facing: np.ndarray) -> linked.Upload:
    """A file of one port's pattern about its own position and axes, for a shape to turn again."""
    patterns = study.port_patterns()
    ports, polarised = study.radiator(), patterns.files.polarised
    assert isinstance(ports, Ports)

    def lookup(theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        e_theta, e_phi = ports.lookup(theta.ravel(), phi.ravel())
        return e_theta[:, [port]], e_phi[:, [port]]

    alone = Measured(lookup)
    back = turned(alone, facing, polarised).rotations.transpose(0, 2, 1)
    upright = Turned(alone, back, np.zeros(1, int), polarised)
    theta, phi = np.arange(0, 181, _STEP_DEG), np.arange(0, 361, _STEP_DEG)
    text = io.StringIO()
    if polarised:
        text.write("theta_deg,phi_deg,re(Etheta),im(Etheta),re(Ephi),im(Ephi)\n")
    else:
        text.write("theta_deg,phi_deg,field (linear)\n")
    for angle in theta:
        down, across = np.full(len(phi), angle), phi
        field = np.hstack(upright.field(np.radians(down)[:, None], np.radians(across)[:, None]))
        values = field.astype(complex).view(float) if polarised else abs(field[:, :1])
        np.savetxt(text, np.column_stack([down, across, values]), "%.6g", ",")
    return linked.Upload.of(text.getvalue().encode(), f"port-{port + 1}.csv")
