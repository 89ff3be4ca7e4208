"""Measure each speed target beside what it is compared with, and print a Markdown table.

    python -m tests.benchmarks.run [drafts] [desk] [archive] [website] [series] [market] [trades]

It needs LibreOffice (soffice) and Chromium on the PATH, and Linux or macOS.
"""

import compileall
import os
import platform
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import archive, desk, drafts, market, series, trades, website
from tests.support import ROOT

PARTS = {
    part.__name__.rpartition(".")[2]: part
    for part in (drafts, desk, archive, website, series, market, trades)
}
VERDICTS = {True: "yes", False: "**no**", None: ""}


def main():
    compileall.compile_dir(ROOT / "src", quiet=1)  # as pip does for the libraries
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}\n")
    print("| Work | Measured | Compared with | Target | Met |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            Path("notices").mkdir()
            for *cells, is_met in PARTS[name].measure():
                print("|", " | ".join([*cells, VERDICTS[is_met]]), "|", flush=True)
            os.chdir(Path.home())


if __name__ == "__main__":
    main()
