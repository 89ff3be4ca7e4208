"""Measure each speed target beside what it is compared with, and print a Markdown table.

    python -m tests.benchmarks.run [drafts] [desk] [archive] [series]

It needs LibreOffice (soffice) and Chromium on the PATH, and Linux or macOS.
"""

import os
import platform
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import archive, desk, drafts, series

PARTS = {"drafts": drafts, "desk": desk, "archive": archive, "series": series}


def main():
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}\n")
    print("| Work | Measured | Compared with | Target | Met |\n|---|---|---|---|---|")
    for name in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            Path("notices").mkdir()
            for *cells, is_met in PARTS[name].measure():
                print("|", " | ".join([*cells, "yes" if is_met else "**no**"]), "|", flush=True)
            os.chdir(Path.home())


if __name__ == "__main__":
    main()
