"""`swarmbeam lab`: the learner's own copy of the notebooks, in JupyterLab."""

import shutil
from pathlib import Path

from swarmbeam import InputError
from swarmbeam_widgets.serving import warming
from swarmbeam_widgets.serving.hosting import LOOPBACK, choose_port, notebooks


def copy_notebooks(folder: Path) -> list[Path]:
    """Add the files that `folder` lacks. Returns those that it has in another form, and keeps."""
    kept = []
    try:
        for source in sorted(notebooks().rglob("*")):
            relative = source.relative_to(notebooks())
            if source.is_dir() or any(part.startswith(".") for part in relative.parts):
                continue
            copy = folder / relative
            if not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, copy)
            elif copy.read_bytes() != source.read_bytes():
                kept.append(relative)
    except OSError as error:
        raise InputError(f"cannot copy the notebooks to {folder}: {error.strerror}") from None
    return kept


def lab(folder: Path, port: int | None = None, open_browser: bool = True) -> None:
    port = choose_port(port, 8888)
    for name in copy_notebooks(folder):
        print(f"Keeping your {name}. Delete it to get a fresh copy.", flush=True)
    warming.start()
    from jupyterlab.labapp import LabApp

    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--ServerApp.ip={LOOPBACK}",
            f"--ServerApp.port={port}",
            "--ServerApp.allow_root=True",  # for containers; it still asks for a token
            "--ServerApp.kernel_spec_manager_class=swarmbeam_widgets.serving.hosting.OwnKernel",
            # A browser on this machine needs no pings, and Tornado warns about Jupyter's own.
            "--ServerApp.tornado_settings={'ws_ping_interval': 0}",
            "--LabApp.default_url=/lab/tree/index.ipynb",
            f"--LabApp.open_browser={open_browser}",
        ]
    )
