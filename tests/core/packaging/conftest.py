import importlib
from pathlib import Path

import pytest


@pytest.fixture
def script(monkeypatch):
    """Imports one of the scripts in packaging/."""
    monkeypatch.syspath_prepend(Path(__file__).parents[3] / "packaging")
    return importlib.import_module
