"""What a venue's own templates can and cannot do."""

import pytest

import exchange_notices as api
from tests.support import event_file, refusal, write


def html():
    return api.draft(event_file()).html


def test_css_cannot_end_the_pages_style_element():
    write("templates/nasdaq/style.css", 'p::after { content: "</style><b>" }')
    assert html().count("</style>") == 1


def test_css_cannot_import():
    write("templates/nasdaq/style.css", '@import "other.css";')
    assert "cannot load '@import \"other.css\"'" in refusal(html)


@pytest.mark.parametrize(
    ("layout", "problem"),
    [
        ("{{ event.meeting }}", "open or absent"),
        ("{{ OPEN }}", "open or absent"),
        ("{{ event.__class__.__name__ }}", "unsafe"),
        ("{{ [].append(1) }}", "unsafe"),
        ("{{ evnet }}", "'evnet' is undefined"),
    ],
)
def test_a_layouts_mistake_is_refused_at_its_line(layout, problem):
    write("templates/nasdaq/layout.html", f"<h1>Title</h1>\n{layout}")
    message = refusal(html)
    assert message.startswith("templates/nasdaq/layout.html:2: ")
    assert problem in message
