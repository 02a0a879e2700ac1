import os

import pytest
from hypothesis import settings

from bondoffice import i18n
from bondoffice.services.book.desk import Desk
from tests.support import TODAY

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """Every test speaks English and has a data folder of its own."""
    monkeypatch.setenv("BONDOFFICE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("LANGUAGE", "en")
    i18n.set_language("en")


@pytest.fixture
def desk(tmp_path):
    opened = Desk(tmp_path / "test.bondoffice", TODAY)
    yield opened
    opened.close()


@pytest.fixture(autouse=True)
def no_real_service(monkeypatch):
    """A test that forgets to name its own server must fail, not go on line."""
    monkeypatch.setattr("bondoffice.readers.bank_of_russia.ADDRESS", "unset")
    monkeypatch.setattr("bondoffice.readers.moex.service.ADDRESS", "unset")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
