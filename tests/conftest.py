"""What holds for every test."""

import sys

import pytest


@pytest.fixture(autouse=True)
def figures_are_closed():
    """Or matplotlib warns of too many, in whichever test happens to come later."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
