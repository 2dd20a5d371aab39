"""Following a lesson's instruction to change one of its cells."""

import ast

from driving import cells_of, run_notebook


def edited(name, old, new):
    """The names that a lesson's live cells define, once a learner has changed `old` to `new`."""
    live = [text for _, tags, text in cells_of(name) if "live" in tags]
    assert sum(text.count(old) for text in live) == 1
    names = {"lesson": run_notebook(name)[0]["lesson"]}
    for text in live:
        *working, _figure = ast.parse(text.replace(old, new)).body
        exec(compile(ast.Module(working, []), "cell", "exec"), names)
    return names
