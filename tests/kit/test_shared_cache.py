"""Two processes that keep the same kernel at the same moment."""

from swarmbeam.compiling import SharedFiles


def test_a_save_in_the_middle_of_another_loses_and_confuses_nothing(here, monkeypatch):
    ours, theirs = (SharedFiles(str(here), "kernel", b"source") for _ in range(2))
    write = ours._open_for_write

    def overtaken(path):
        theirs.save("floats", "code for floats")
        return write(path)

    monkeypatch.setattr(ours, "_open_for_write", overtaken)
    ours.save("integers", "code for integers")
    assert [theirs.load(key) for key in ("floats", "integers", "bits")] == [
        "code for floats",
        "code for integers",
        None,
    ]
    assert SharedFiles(str(here), "kernel", b"edited source").load("floats") is None
