import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from playwright.sync_api import expect

import exchange_notices as api
from tests.support import AWKWARD, EXAMPLES, event_file, set_today

PHONE = {"width": 360, "height": 740}


@pytest.fixture
def site(monkeypatch):
    set_today(monkeypatch, "2018-07-03")
    api.publish(event_file(stage="anticipated"))
    api.publish(event_file())
    api.publish(
        event_file(
            "split",
            stage="confirmed",
            company=f"{{name: 'Åland Sø {AWKWARD}', ticker: ALB}}",
            actions="{kind: split, shares_before: 1, shares_after: 2}",
            rules="1.2",
        )
    )
    return Path("output/site").absolute()


@pytest.fixture(params=["from disk", "from a sub-folder"])
def home(request, site):
    if request.param == "from disk":
        yield (site / "index.html").as_uri()
        return
    handler = partial(SimpleHTTPRequestHandler, directory=site.parents[1])
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/output/site/"
        server.shutdown()


def test_search_filters_and_links(page, home, violations):
    page.goto(home)
    words, rows = page.get_by_label("Company, ticker or number"), page.locator("#results tbody tr")
    for typed, count in (("jysk", 2), ("aland so", 1), ("2/18", 1), ("nothing", 0), ("ALB", 1)):
        words.fill(typed)
        expect(rows).to_have_count(count)
    expect(rows).to_contain_text(AWKWARD)
    assert violations() == []
    words.fill("")
    page.get_by_label("Kind").select_option("special_dividend")
    expect(rows).to_have_count(2)
    page.get_by_label("Stage").select_option("anticipated")
    expect(page.get_by_role("status")).to_have_text("1 notice found.")
    rows.get_by_role("link").click()
    page.locator(".site-banner").get_by_role("link").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Adjustment in Jyske Bank")
    page.get_by_role("link", name="All notices on Jyske Bank").click()
    expect(page.locator("tbody tr")).to_have_count(2)


def test_the_site_reads_without_javascript(browser, site):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto((site / "index.html").as_uri())
        expect(page.get_by_role("search")).to_be_hidden()
        expect(page.locator(".upcoming li")).to_have_count(2)
        page.get_by_role("link", name="by year").click()
        page.get_by_role("link", name="2018").click()
        expect(page.locator("tbody tr")).to_have_count(3)


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_every_page_is_accessible_and_fits_a_phone(page, site, violations):
    for size in (page.viewport_size, PHONE):
        page.set_viewport_size(size)
        for path in site.rglob("*.html"):
            page.goto(path.as_uri())
            assert (violations(), fits(page)) == ([], True), path


def test_every_example_is_accessible_and_fits_a_phone(page, violations):
    page.set_viewport_size(PHONE)
    for built in api.build(EXAMPLES, "drafts", ["html"]):
        page.goto(built.outputs[0].absolute().as_uri())
        assert (violations(), fits(page)) == ([], True), built.file
