import json
import random
import shutil
from dataclasses import replace
from itertools import count
from pathlib import Path
from statistics import median
from unittest.mock import patch
from uuid import uuid4

from playwright.sync_api import sync_playwright

import exchange_notices as api
from exchange_notices.archive.store import Archive
from tests.benchmarks.timing import once, side_by_side
from tests.support import NOTICES, event_text, isin, publish, write

SIZE, SERIES = 5000, 300
SEARCH = """async words => {
    const start = performance.now();
    form.words.value = words;
    await search();
    const shown = document.getElementById("results").offsetHeight;
    return [performance.now() - start, shown];
}"""


def fill_archive():
    """Every third notice lists series. Their old ISINs are scattered over a year's numbers."""
    write("notices/list.csv", "name,product,strike,size\nJYSK8I300,call,300,100\n")
    publish(series="list.csv")
    archive, chance = Archive(Path("notices/issued")), random.Random(1)
    [model] = archive.issued().records
    files = {name: archive.read(model, name) for name in model.files}
    figures = json.loads(files["figures.json"])
    [row] = figures.pop("series")
    for folder in ("notices/issued/nasdaq", "output"):
        shutil.rmtree(folder)
    Path("notices/event.yaml").unlink()
    last, samples = None, []
    for n in range(SIZE):
        year, serial, ticker = 2008 + n // 500, n % 500 + 1, f"C{n % 200:03}B"
        series = [
            row
            | {
                "name": f"{ticker}{year % 10}{'ABCDEFMNOPQR'[k % 12]}{100 + k}",
                "new_name": f"{ticker}{year % 10}{'ABCDEFMNOPQR'[k % 12]}{98 + k}.25X",
                "isin": isin(n * 3000 + chance.randrange(1_500_000)),
                "new_isin": isin(n * 3000 + 1_500_000 + k),
            }
            for k in range(0 if n % 3 else SERIES)
        ]
        own = {name: files[name] for name in files if series or not name.startswith("series")}
        own["figures.json"] = json.dumps(figures | {"series": series}).encode()
        record = replace(
            model,
            id=f"event-{n}",
            uid=str(uuid4()),
            number=f"{serial}/{year % 100:02}",
            year=year,
            serial=serial,
            date=f"{year}-06-01",
            ex_date=f"{year}-06-02",
            issued_at=f"{year}-06-01T17:00:00Z",
            company=f"Company {n % 200}",
            ticker=ticker,
            follows=last,
        )
        with patch("os.fsync"):
            last = archive.add(record, own).key
        samples += series[:1]
    api.build_site()
    return samples[100::200]


def measure():
    samples, numbers = fill_archive(), count()

    def publish_in(workspace):
        n = next(numbers)
        text = event_text(company=f"{{name: New {n}, ticker: N{n}}}")
        return once([*NOTICES, "publish", "--yes", write(f"{workspace}/notices/n{n}.yaml", text)])

    full, empty = side_by_side(
        lambda: publish_in("."), lambda: publish_in(f"empty-{next(numbers)}"), runs=5
    )
    ratio = full.seconds / empty.seconds
    against = f"{ratio:.2f} of an empty archive's {empty}"
    yield "`publish` onto 5,000 notices with 500,000 series", f"{full}", against, "2", ratio <= 2

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for column, name in (("new_name", "name"), ("new_isin", "new ISIN"), ("isin", "old ISIN")):
            times = []
            for sample in samples:
                page.goto(Path("output/site/index.html").absolute().as_uri())
                time, shown = page.evaluate(SEARCH, sample[column])
                assert shown
                times.append(time)
            time = median(times)
            what = f"A first search among them for a series' {name}"
            yield what, f"{time:.0f} ms", "", "instant (100 ms)", time < 100
