import pytest

from tests.mail.smtp_server import MailServer
from tests.support import set_today


@pytest.fixture(autouse=True)
def surroundings(monkeypatch):
    set_today(monkeypatch, "2018-07-03")
    monkeypatch.delenv("NOTICES_MAIL_PASSWORD", raising=False)


@pytest.fixture
def server():
    """Named in the settings, but not started."""
    made = MailServer()
    made.configure()
    yield made
    made.stop()
