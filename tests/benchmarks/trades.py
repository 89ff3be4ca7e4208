import os
from pathlib import Path

import exchange_notices as api
from tests.benchmarks.timing import milliseconds, once, side_by_side
from tests.support import NOTICES, isin
from tests.trades.files import DAY, NASDAQ, SHARE, event_with, nasdaq

ROWS, MINUTES = 1_000_000, 510


def day_of_trades(name, shares):
    """A folder of minute files, in which one row in `shares` is of the event's share."""
    folder, isins = Path("notices", name), [SHARE, *map(isin, range(2, shares + 1))]
    folder.mkdir()
    for minute in range(MINUTES):
        hour, past = 8 + minute // 60, minute % 60
        rows = (
            nasdaq(
                f"{hour:02}:{past:02}:{n % 60:02}",
                f"{170 + n % 997 / 100:.2f}",
                1 + n % 4999,
                f"{n:012}",
                share=isins[n % shares],
            )
            for n in range(ROWS * minute // MINUTES, ROWS * (minute + 1) // MINUTES)
        )
        file = folder / f"NordicEquity-posttrade-{DAY}T{hour + 1:02}{past:02}"
        file.write_text(NASDAQ + "".join(rows))
    return event_with(name=name, trades=name), file


def measure():
    for label, shares in (("of 500 shares", 500), ("all of the one share", 1)):
        event, last_file = day_of_trades(f"shares-{shares}", shares)

        def first_reading(event=event, last_file=last_file):
            os.utime(last_file)
            return once([*NOTICES, "calc", event])

        first_reading()  # the calendar is cached after this
        first, again = side_by_side(
            first_reading, lambda event=event: once([*NOTICES, "calc", event]), runs=3
        )
        yield (
            f"VWAP from a million rows, {label}",
            first.with_memory,
            f"with the files unchanged: {again}",
            "10 s, 200 MB",
            first.seconds <= 10 and first.megabytes <= 200,
        )
    text = event.read_text()
    preview = milliseconds(lambda n: api.draft(event, f"{text}remarks: Typing {n}\n").html, 50)
    yield (
        f"A draft that names {MINUTES} trade files",
        f"{preview:.0f} ms",
        "",
        "25 ms",
        preview <= 25,
    )
