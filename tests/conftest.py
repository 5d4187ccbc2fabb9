"""Tests marked ``long`` run only with ``--long``."""

import sage_rankfact  # noqa: F401  (starts Sage before any test imports a part of it)


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the longer seeded tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: a longer seeded run, which needs --long")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--long"):
        config.hook.pytest_deselected(items=[x for x in items if x.get_closest_marker("long")])
        items[:] = [x for x in items if not x.get_closest_marker("long")]
