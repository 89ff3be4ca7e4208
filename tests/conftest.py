import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

# The same cases in every run.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=200,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    """Every test starts in an empty workspace."""
    root = tmp_path / "workspace"
    (root / "notices").mkdir(parents=True)
    monkeypatch.chdir(root)
    return root


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    names = (os.environ.get("CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, (name and shutil.which(name) for name in names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("BROWSER TESTS NOT RUN: install Chromium, or set CHROMIUM to its path")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """A browser tab. A script error, or a request that leaves this machine, fails the test."""
    context = browser.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(20_000)
    tab, problems = context.new_page(), []
    local = ("http://127.0.0.1:", "file:", "data:", "chrome")
    tab.on("pageerror", problems.append)
    tab.on("request", lambda sent: sent.url.startswith(local) or problems.append(sent.url))
    yield tab
    context.close()
    assert problems == []


@pytest.fixture
def violations(page):
    """What axe-core finds on the page as it stands."""
    from axe_playwright_python.sync_playwright import Axe

    def find():
        # Scripts cannot run in the preview's frame; notices are checked as pages of their own.
        found = Axe().run(page, options={"iframes": False}).response["violations"]
        return [(rule["id"], [node["html"] for node in rule["nodes"]]) for rule in found]

    return find
