import shutil
from dataclasses import replace
from itertools import count
from pathlib import Path
from unittest.mock import patch

from playwright.sync_api import sync_playwright

import exchange_notices as api
from exchange_notices.archive.store import Archive
from tests.benchmarks.desk import preview_time
from tests.benchmarks.timing import milliseconds, once, side_by_side
from tests.support import NOTICES, event_file, event_text, write

SIZE = 5000


def fill_archive():
    """Two notices for each event, of 500 companies, over the ten years up to 2018, and its file."""
    api.publish(event_file())
    archive = Archive(Path("notices/issued"))
    [model] = archive.issued().records
    files = {name: archive.read(model, name) for name in model.files}
    shutil.rmtree("notices/issued/nasdaq")
    shutil.rmtree("output")
    Path("notices/event.yaml").unlink()
    last = None
    with patch("os.fsync"):
        for n in range(SIZE):
            year, serial, company = 2009 + n // 500, n % 500 + 1, f"Company {n // 2 % 500}"
            day = f"{year}-{1 + serial // 90:02}-{1 + serial % 90 // 4:02}"
            record = replace(
                model,
                id=f"event-{n // 2}",
                revision=1 + n % 2,
                stage=("anticipated", "final")[n % 2],
                number=f"{serial}/{year % 100:02}",
                year=year,
                serial=serial,
                date=day,
                ex_date=day,
                issued_at=f"{day}T17:00:00Z",
                title=model.title.replace("Jyske Bank", company),
                company=company,
                ticker=company.upper(),
                follows=last,
            )
            last = archive.add(record, files).key
            write(f"notices/{record.id}.yaml", files["event.yaml"])
    api.build_site()


def measure():
    fill_archive()
    numbers = count()

    def publish(workspace):
        n = next(numbers)
        text = event_text(company=f"{{name: New {n}, ticker: N{n}}}")
        return once(
            [*NOTICES, "publish", "--yes", write(f"{workspace}/notices/new-{n}.yaml", text)]
        )

    full, empty = side_by_side(
        lambda: publish("."), lambda: publish(f"empty-{next(numbers)}"), runs=7
    )
    ratio = full.seconds / empty.seconds
    yield (
        "`publish` onto 5,000 notices",
        f"{full}",
        f"{ratio:.2f} of an empty archive's {empty}",
        "2",
        ratio <= 2,
    )

    time = preview_time()
    yield "The desk's preview beside them", f"{time:.1f} ms", "", "25 ms", time < 25

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.goto(Path("output/site/index.html").absolute().as_uri())
        search = """words => {
            form.words.value = words;
            form.dispatchEvent(new Event("input"));
            return document.getElementById("results").offsetHeight;
        }"""

        def keystroke(number):
            assert page.evaluate(search, "company 12"[: 1 + number % 10]) > 0

        time = milliseconds(keystroke, runs=50)
    yield "Search among them, with layout", f"{time:.0f} ms", "", "instant (100 ms)", time < 100
