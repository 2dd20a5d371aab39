import ipywidgets as ui
import pytest


@pytest.fixture(autouse=True)
def failing_callbacks_fail(monkeypatch, caplog):
    """ipywidgets only logs an exception in a button's callback, and so do our own threads."""

    def call(self, *args, **options):
        for callback in self.callbacks:
            callback(*args, **options)

    monkeypatch.setattr(ui.CallbackDispatcher, "__call__", call)
    yield
    assert [r.exc_info for r in caplog.get_records("call") if r.levelname == "ERROR"] == []
