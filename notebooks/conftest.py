"""Under pytest --nbmake, the notebooks' job records stay apart from the user's own."""

import tempfile

import pytest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as patch:
        patch.setenv("GROVERKIT_HOME", folder)
        return (yield)
