from playwright.sync_api import expect

import gestures as do
from swarmbeam_widgets.marking.folder import grade


def test_a_design_and_the_answers_are_downloaded_and_marked(visit, here):
    page = visit("21-final-project")
    do.enter(page, "Your number", 4711)
    expect(page.get_by_text("Brief 4711:")).to_be_visible()
    assert do.download(page, "Design", here).name == "project-4711.json"

    # An answer that has passed is the one handed in, whatever is tried afterwards.
    exercise = page.locator(".sb-exercise", has_text="Phase shifters steer")
    for answer, reply in (("1.56", "Right."), ("3", "too high")):
        exercise.get_by_label("Answer (°)").fill(answer)
        page.keyboard.press("Enter")
        expect(exercise).to_contain_text(reply)
    page.get_by_text("Contents", exact=True).click()
    page.get_by_label("Number to hand in under").fill("4711")
    do.download(page, "Answers", here)

    ((number, student),) = grade(here).students.items()
    assert (number, student.project, len(student.right)) == (4711, False, 1)
