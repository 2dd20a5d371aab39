"""Compile every kernel while the image is built, so that no user waits for it."""

from swarmbeam_widgets.serving.wanted import WANTED

for name, work in WANTED.items():
    print(f"Compiling for {name}", flush=True)
    work()
