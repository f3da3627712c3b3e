"""Fixtures for all tests, and the option that writes the validation table."""

import pytest

from validation_table import Collector, Target


def pytest_addoption(parser):
    parser.addoption(
        "--write-validation", action="store_true", help="rewrite the table of docs/validation.md"
    )


def pytest_configure(config):
    if config.getoption("--write-validation") and not hasattr(config, "workerinput"):
        config.pluginmanager.register(Collector())


@pytest.fixture
def target(request):
    """Assert a figure against an outside one, and make it a row of docs/validation.md."""
    return Target(request.node.user_properties)


@pytest.fixture
def workdir(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
