"""What is typed into a box, and what comes back from the browser's storage."""

import pytest

from swarmbeam_widgets.apps.exercise import Exercise, number_exercise
from swarmbeam_widgets.ui.page import field, menu, slider, text_box, tick_box


def asking_for(value, unit):
    return number_exercise("How much?", value, 0.01, unit, hint="Think.", worked="So.")


@pytest.mark.parametrize(
    ("typed", "value", "unit"),
    [
        ("11.5 deg", 11.5, "°"),
        ("11.5°", 11.5, "°"),
        (" 11,5 degrees ", 11.5, "°"),
        ("−3 db", -3, "dB"),
        ("0.5 wavelengths", 0.5, "λ"),
        ("0,125λ", 0.125, "λ"),
        ("25 dB²", 25, "dB²"),
        ("2.4GHz", 2.4, "GHz"),
        ("40 percent", 40, "%"),
        ("1.2e2", 120, ""),
        ("60 000", 60000, ""),
    ],
)
def test_an_answer_may_have_its_unit(typed, value, unit):
    assert asking_for(value, unit).check(answer=typed)


@pytest.mark.parametrize(
    ("typed", "value", "unit", "words"),
    [
        ("0.2 rad", 0.2, "°", "should be in °, not '0.2 rad'"),
        ("2.4 MHz", 2.4, "GHz", "should be in GHz"),
        ("3 k", 3, "", "should be a plain number"),
        ("1/2", 1, "", "should be a finite number"),
        ("6,250", 6.25, "", "could be 6.250 or 6250"),
        ("", 0, "dB", "is empty"),
    ],
)
def test_a_doubtful_answer_is_not_taken(typed, value, unit, words):
    exercise = asking_for(value, unit)
    assert not exercise.check(answer=typed)
    assert words in exercise.feedback.text


@pytest.mark.parametrize(
    ("step", "typed", "value", "words"),
    [
        (0.1, "−0,5 λ", -0.5, ""),
        (0.1, "abc", 7, "should be a finite number"),
        (0.1, "1e999", 7, "should be a finite number"),
        (0.1, "15 mm", 7, "should be in λ"),
        (1, "100,000", 100_000, ""),
        (1, "1e5", 100_000, ""),
        (1, "2.5", 7, "should be a whole number"),
        (1, "9" * 20, 7, "too large"),
    ],
)
def test_a_box_takes_a_number_or_says_why_not(step, typed, value, words):
    box, replies = field("Size (λ)", "Help", 7, step), []
    box.send = replies.append
    box.receive(typed)
    assert box.value == value
    assert words in replies[0]["refusal"]
    assert bool(words) == bool(replies[0]["refusal"])


def of_every_control():
    controls = {
        "size": slider("Size", "Help", 1, 0, 9),
        "kind": menu("Kind", "Help", {"one": object(), "other": object()}),
        "on": tick_box("On", "Help"),
        "word": text_box("Word", "Help"),
    }
    return Exercise("Set.", controls, lambda **_: (True, "Yes."), solution={}, hint="", worked="")


ANSWERS = {"size": 4, "kind": "other", "on": True, "word": "<b>"}


def test_a_saved_answer_comes_back_with_its_mark():
    exercise, saved = of_every_control(), {"answers": ANSWERS, "right": True, "why": "<img>"}
    exercise.kept.restore(saved)
    assert exercise.kept.record == saved
    assert "Right. &lt;img&gt;" in exercise.feedback.value


MISFITS = [{"size": 10}, {"size": "4"}, {"kind": []}, {"on": 1}, {"word": 5}, {"more": 1}]


@pytest.mark.parametrize(
    "saved",
    [None, [], "text", {"answers": 3}, {"answers": {}}]
    + [{"answers": ANSWERS | misfit, "right": True, "why": ""} for misfit in MISFITS],
)
def test_a_damaged_answer_changes_nothing(saved):
    exercise = of_every_control()
    exercise.kept.restore(saved)
    assert (exercise.controls["size"].value, exercise.feedback.text) == (1, "")
