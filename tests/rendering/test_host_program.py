"""A program that makes PDFs keeps its own settings, and they switch no guard off."""

import subprocess
import sys

import pytest

from tests.support import event_file, write


def printed_by(program):
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_the_programs_state_is_as_it_was():
    event_file()
    program = """
import ctypes.util, gc, logging, os, sys, tempfile, warnings
from PIL import EpsImagePlugin, ImageFile
import exchange_notices as api

def state():
    logger = logging.getLogger("weasyprint")
    handlers = [one for one in logger.handlers if not isinstance(one, logging.NullHandler)]
    return (
        dict(os.environ), gc.isenabled(), gc.get_threshold(), list(warnings.filters), sys.stdout,
        ctypes.util.find_library, ImageFile.LOAD_TRUNCATED_IMAGES, EpsImagePlugin.gs_binary,
        logger.level, logger.disabled, handlers, logging.root.handlers[:], sys.getrecursionlimit(),
    )

logging.getLogger("weasyprint").setLevel(logging.CRITICAL)
logging.getLogger("weasyprint").disabled = True
draft = api.draft("notices/event.yaml")
for switch in (gc.enable, gc.disable):
    switch()
    before = state()
    draft.pdf()
    print([pair for pair in zip(before, state()) if pair[0] != pair[1]])
"""
    assert printed_by(program) == "[]\n[]\n"


@pytest.mark.parametrize(
    ("silence", "problems"),
    [
        ("logging.config.dictConfig({'version': 1})", ["U+682A", "cannot load", "colr"]),
        ("logging.disable()", ["U+682A", "cannot load"]),
    ],
)
def test_guards_work_when_logging_is_switched_off(silence, problems):
    event_file(remarks="株")
    write("templates/nasdaq/style.css", "p { colr: navy }")
    write("templates/nasdaq/wording.yaml", """closing: <img src="file:a.png" alt="A">""")
    program = f"""
import logging.config, exchange_notices as api, exchange_notices.rendering.pdf
{silence}
try:
    api.draft("notices/event.yaml").pdf()
except api.NoticeError as error:
    print(ascii(str(error)))
"""
    message = printed_by(program)
    assert [problem for problem in problems if problem in message] == problems
