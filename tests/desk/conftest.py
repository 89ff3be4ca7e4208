import pytest

from exchange_notices.desk.app import create_app
from exchange_notices.workspace import Workspace


@pytest.fixture
def client(workspace):
    app = create_app(Workspace(workspace))
    app.testing = True
    return app.test_client()
