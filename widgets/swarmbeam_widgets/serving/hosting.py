"""What serving the notebooks needs, in Voila or in JupyterLab."""

import errno
import os
import socket
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager

from swarmbeam import InputError
from swarmbeam.files import disk
from swarmbeam.study.loading import CASES
from swarmbeam_widgets import recorded

LOOPBACK = "127.0.0.1"


class OwnKernel(KernelSpecManager):
    """Always this Python, whatever other kernel the user has installed as "python3"."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


def notebooks() -> Path:
    """The course: inside the package when installed from a wheel, beside it in a checkout."""
    package = Path(__file__).parents[1]
    packed = package / "notebooks"
    return packed if packed.is_dir() else package.parents[1] / "notebooks"


def choose_port(asked: int | None, usual: int, ip: str = LOOPBACK) -> int:
    """The port that was asked for, or else the first free one from `usual` on."""
    if asked is not None and not 0 <= asked < 2**16:
        raise InputError(f"--port should be from 1 to 65535, not {asked}")
    for port in range(usual, usual + 100) if asked is None else [asked]:
        with socket.socket() as probe:
            if os.name != "nt":  # there this option would let us take a port that is in use
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((ip, port))
                return int(probe.getsockname()[1])
            except OSError as error:
                reason = error.strerror
                if error.errno == errno.EADDRNOTAVAIL:
                    raise InputError(f"--host: {ip} is not an address of this machine") from None
    raise InputError(f"cannot listen on port {port} ({reason}); choose another with --port")


def confinement() -> dict[str, str]:
    """The environment in which a kernel can read the built-in cases and recordings, and no more."""
    folders = (str(folder.resolve()) for folder in (CASES, recorded.FOLDER))
    return {disk.READ_ONLY_FROM: os.pathsep.join(folders)}
