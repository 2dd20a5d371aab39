import os
import tempfile

import pytest
from hypothesis import HealthCheck, settings

# The tests run side by side, so each keeps to one core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Simulations are remembered on disk, and a test must neither use nor touch the user's own.
CACHE = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ["SWARMBEAM_CACHE"] = CACHE.name

# A server's background compiling would race with the tests that count what is compiled.
os.environ["SWARMBEAM_PRECOMPILE"] = "0"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
