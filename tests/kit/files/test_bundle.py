import contextlib
import struct
import zipfile

import pytest
from hypothesis import given

from port_files import zipped
from saved_files import damaged
from swarmbeam import InputError
from swarmbeam.files import bundle

PLAIN = zipped({"a.ffd": "0 " * 5000})


def with_entry_changed(data, offset, form, value):
    """A field of the first entry in the zip's directory."""
    changed = bytearray(data)
    struct.pack_into(form, changed, data.index(b"PK\1\2") + offset, value)
    return bytes(changed)


def test_folders_are_kept_and_litter_is_not():
    names = ["x/", "x/p10.ffd", "x\\p2.ffd", "__MACOSX/x/._p2.ffd", "x/.DS_Store", "Thumbs.db"]
    found = bundle.unpacked([(zipped(dict.fromkeys(names, "")), "A.ZIP"), (b"1", "a.s1p")])
    assert bundle.natural_order(found) == ["a.s1p", "x/p2.ffd", "x/p10.ffd"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (PLAIN[:-30], "damaged"),
        (with_entry_changed(PLAIN, 8, "<H", 1), "encrypted"),
        (with_entry_changed(PLAIN, 24, "<I", 2**31), "unpack to over the limit of 128 MB"),
        (with_entry_changed(PLAIN, 24, "<I", 10), "damaged"),
        (zipped({"a.ffd": "0"}, zipfile.ZIP_BZIP2), "unusual way"),
        (zipped({"inner.zip": PLAIN}), "another zip"),
        (zipped({f"{n}.ffd": "" for n in range(601)}), "more files than the limit of 600"),
    ],
    ids=["short", "encrypted", "vast", "larger than it says", "bzip2", "nested", "many"],
)
def test_a_bad_zip_is_named(data, words):
    with pytest.raises(InputError, match=rf"a\.zip.*{words}"):
        bundle.unpacked([(data, "a.zip")])


def test_the_limit_is_on_all_zips_together(monkeypatch):
    monkeypatch.setattr(bundle, "MAX_BYTES", 15_000)
    with pytest.raises(InputError, match=r"with b\.zip"):
        bundle.unpacked([(PLAIN, "a.zip"), (zipped({"b.ffd": "0 " * 5000}), "b.zip")])


@given(damaged(PLAIN))
def test_damage_never_changes_a_file_unnoticed(data):
    with contextlib.suppress(InputError):
        assert set(bundle.unpacked([(data, "a.zip")]).values()) <= {b"0 " * 5000}
