import pytest

from tests.gui.small_window import small_user


@pytest.fixture
def whole_window():
    """A test names this where it needs more than the small window has."""


@pytest.fixture
def user(request, qtbot, launch):
    yield from small_user(request, qtbot, launch)
