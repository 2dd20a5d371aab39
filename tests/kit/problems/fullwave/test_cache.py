"""The size of the cache. test_e_patch.py has what a search keeps there."""

import os
import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest

from swarmbeam.problems.fullwave import cache

ANSWER = np.arange(600.0)
ROOM_FOR_THREE = 16_000 * cache.SHELVES


@pytest.fixture(autouse=True)
def empty(tmp_path, monkeypatch):
    monkeypatch.setenv("SWARMBEAM_CACHE", str(tmp_path))


def files():
    return [path for path in cache.folder().rglob("*") if path.is_file()]


def grow_older():
    """A file system's clock may be too coarse to tell two quick uses apart."""
    for path in files():
        earlier = path.stat().st_mtime - 60
        os.utime(path, (earlier, earlier))


def test_the_limit_is_the_documented_one():
    page = (Path(__file__).parents[4] / "docs/full-wave.md").read_text("utf-8")
    (megabytes,) = re.findall(r"holds at most (\d+) MB", page)
    assert int(megabytes) * 2**20 == cache.MOST_BYTES


def test_it_fills_up_to_its_limit_and_no_further(monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", ROOM_FOR_THREE)
    for question in range(2000):  # 10 MB
        cache.save(cache.name_for(question), ANSWER)
    size = sum(path.stat().st_size for path in files())
    assert 0.85 * ROOM_FOR_THREE < size <= ROOM_FOR_THREE


def test_the_least_recently_used_go_first(monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", ROOM_FOR_THREE)
    for name in ("01-elsewhere", "00-first", "00-second", "00-third"):
        cache.save(name, ANSWER)
        grow_older()
    cache.load("00-first")
    cache.save("00-fourth", ANSWER)
    assert {path.name for path in files()} == {"-elsewhere", "-first", "-third", "-fourth"}


def test_a_folder_that_is_only_readable_still_answers(monkeypatch):
    def refuse(path):
        raise PermissionError(path)

    cache.save("00-kept", ANSWER)
    monkeypatch.setattr(os, "utime", refuse)
    assert np.array_equal(cache.load("00-kept"), ANSWER)


def test_processes_can_share_a_full_shelf():
    work = f"""
import numpy as np
from swarmbeam.problems.fullwave import cache
cache.MOST_BYTES = {ROOM_FOR_THREE}
for n in np.random.default_rng().integers(8, size=500):
    found = cache.load(f"00-{{n}}")
    assert found is None or np.array_equal(found, np.full(600, n))
    cache.save(f"00-{{n}}", np.full(600, n))
"""
    with ProcessPoolExecutor(3, get_context("spawn")) as pool:
        for job in [pool.submit(exec, work, {}) for _ in range(3)]:
            job.result()
    assert 1 <= len(files()) <= 3
