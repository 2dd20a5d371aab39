"""A patch's far field as an HFSS .ffd file, which can be the [element] of an array."""

import numpy as np

from swarmbeam.errors import InputError
from swarmbeam.results.result import Result
from swarmbeam.study.tables.fullwave import EPatchDesign


def to_ffd(result: Result) -> str:
    """r·Eθ and r·Eφ in peak volts, for one watt arriving at the port, in each band.

    A result keeps only two cuts, so the sphere comes from the cache or from one more simulation.
    """
    if not result.study.e_patch:
        raise InputError(
            f"only an E-patch has a far field to write as .ffd, not a result of "
            f"[{result.study.kind}]"
        )
    # Late, since the command line asks for the list of formats each time it starts.
    from swarmbeam.problems.fullwave.e_patch import EPatchProblem
    from swarmbeam.problems.fullwave.models.e_patch import PHI, POINTS, THETA, Shape
    from swarmbeam.problems.fullwave.patch_pattern import accepted
    from swarmbeam.solvers.fdtd.mesh import FREE_SPACE_OHMS

    study = result.study.replace(design=None).replace(design=result.design)
    problem = EPatchProblem(study)
    s11, field = problem.radiation(Shape(**study.design_as(EPatchDesign).model_dump()))
    scales = np.sqrt(accepted(s11[POINTS:]) * FREE_SPACE_OHMS / (2 * np.pi))
    # A study may name a band twice, and a file may not.
    blocks = dict(zip(problem.table.bands_ghz, field * scales[:, None, None, None], strict=True))
    lines = [f"{axis[0]} {axis[-1]} {len(axis)}" for axis in (THETA, PHI)]
    lines.append(f"Frequencies {len(blocks)}")
    for ghz in sorted(blocks):
        lines.append(f"Frequency {ghz * 1e9:.9e}")
        for e_theta, e_phi in blocks[ghz].reshape(-1, 2):
            parts = e_theta.real, e_theta.imag, e_phi.real, e_phi.imag
            lines.append(" ".join(f"{part:.6e}" for part in parts))
    return "\n".join(lines) + "\n"
