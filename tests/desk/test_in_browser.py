import re
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support import NOTICES, event_file, event_text, pdf_text, write

expect.set_options(timeout=20_000)


@pytest.fixture
def desk():
    with subprocess.Popen(
        [*NOTICES, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True
    ) as server:
        yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        server.terminate()


def field(page, label):
    return page.get_by_label(label, exact=True)


def notice(page):
    return page.frame_locator("#notice").locator("body")


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_from_an_empty_workspace_to_two_notices_on_the_site(page, desk, violations):
    page.goto(desk)
    assert violations() == []
    page.get_by_role("link", name="New event").click()
    field(page, "Name").fill("jyske")
    assert violations() == []
    press(page, "Create event")

    for label, text in {
        "Company name": "Jyske Bank A/S",
        "Ticker": "JYSK",
        "Currency": "DKK",
        "Ex-date": "4 July 2018",
        "Amount per share": "2,500",
    }.items():
        field(page, label).fill(text)
    expect(field(page, "Amount per share")).to_have_accessible_description(re.compile("two ways"))
    assert violations() == []
    field(page, "Amount per share").fill("5,89")
    expect(notice(page)).to_contain_text("DKK 5.89 per share")
    expect(page.locator("#working")).to_contain_text("Re-calculation, after the close: 2018-07-03")
    press(page, "Save and review")
    expect(page.get_by_role("main")).to_contain_text("rulebook section is open")
    assert violations() == []

    page.get_by_role("link", name="Back to the editor").click()
    page.get_by_role("button", name="Warning, Rulebook sections").click()
    page.keyboard.type("3.5.3.6.2")
    press(page, "Save and review")
    expect(page.get_by_role("heading", level=1)).to_have_text("Review before publishing")
    assert violations() == []
    press(page, "Publish notice 1/")
    expect(page.get_by_role("heading", level=1)).to_contain_text("is published")
    assert violations() == []

    page.get_by_role("link", name="All events").click()
    assert violations() == []
    page.get_by_role("link", name="Jyske Bank A/S (JYSK)").click()
    field(page, "Cum price").fill("350.0867143")
    field(page, "Stage").select_option("final")
    expect(notice(page)).to_contain_text("has increased from 100 to 102")
    press(page, "Save and review")
    expect(page.get_by_role("row", name="Cum price")).to_contain_text("350.0867143")
    assert violations() == []
    press(page, "Publish notice 2/")

    page.get_by_role("link", name="See it on the website").click()
    expect(page.get_by_role("main")).to_contain_text("0.9831756")
    page.get_by_role("link", name="Latest").click()
    expect(page.locator("#overview tbody tr")).to_contain_text(
        ["Adjustment in Jyske", "Superseded"]
    )
    assert "# Leave a term as TBD" in Path("notices/jyske.yaml").read_text()


def test_the_keyboard_alone_starts_and_saves_an_event(page, desk):
    def tab_to(target):
        expect(target).to_be_visible()
        for _ in range(40):
            page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {target}")

    page.goto(desk)
    tab_to(page.get_by_role("link", name="New event"))
    page.keyboard.press("Enter")
    expect(field(page, "Name")).to_be_focused()
    page.keyboard.type("keys\n")
    tab_to(page.get_by_role("button", name="Add action"))
    page.get_by_label("Kind of action to add").press("b")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator('[name="actions.1.old_shares"]')).to_be_focused()
    with page.expect_navigation():
        page.keyboard.type("10\n")
    assert "kind: bonus_issue\n    old_shares: 10\n" in Path("notices/keys.yaml").read_text()


def test_the_editor_follows_outside_edits_and_guards_unsaved_work(page, desk, violations):
    file = event_file()
    page.goto(f"{desk}events/event.yaml/edit")
    write(file, "venue: [")
    expect(page.get_by_role("alert")).to_contain_text("cannot be read just now")
    expect(notice(page)).to_contain_text("0.9831756")
    write("notices/.swap", event_text(cum_price="589")).replace(file)
    expect(notice(page)).to_contain_text("0.9900000")
    expect(field(page, "Cum price")).to_have_value("589")
    write("templates/nasdaq/wording.yaml", "closing: Farewell.")
    expect(notice(page)).to_contain_text("Farewell.")

    field(page, "Cum price").fill("600")
    event_file(cum_price="700")
    expect(page.get_by_role("alert")).to_contain_text("you choose which version")
    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => document.querySelector('.brand').click())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".message.error")).to_contain_text("cum_price: 700")
    assert violations() == []
    press(page, "Edit as text")
    expect(field(page, "The event file")).to_have_value(re.compile("cum_price: 600"))
    assert violations() == []
    assert "cum_price: 700" in file.read_text()


def test_a_dropped_series_file_and_the_draft_pdf(page, desk):
    event_file()
    page.goto(f"{desk}events/event.yaml/edit")
    dropped = page.evaluate_handle("""() => {
        const transfer = new DataTransfer();
        transfer.items.add(new File(["Series;Type;Strike;Size\\nJYSK8I300;call;300,00;100"], "s.csv"));
        return transfer;
    }""")
    page.dispatch_event("#editor", "drop", {"dataTransfer": dropped})
    expect(notice(page)).to_contain_text("294.95")
    with page.context.expect_event(
        "response", lambda answer: answer.url.endswith("draft.pdf")
    ) as sent:
        press(page, "Draft PDF")
    assert sent.value.headers["content-type"] == "application/pdf"
    form = page.evaluate(
        "Object.fromEntries([...new FormData(editor)].filter(([, v]) => !v.size && v.trim))"
    )
    assert "294.95" in pdf_text(page.request.post(sent.value.url, form=form).body())
