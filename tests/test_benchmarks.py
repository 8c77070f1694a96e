"""The benchmarks' verdicts: pooled sizes, and the misses that the manual lists."""

import re
from pathlib import Path

import pytest

from benchmarks import common


@pytest.fixture
def misses(monkeypatch):
    monkeypatch.setattr(common, "_misses", [])
    monkeypatch.setattr(common, "_known", {"listed": 10.0})
    monkeypatch.setattr(common, "_slack", 0.2)
    return common._misses


def test_a_cell_out_of_range_is_pooled_with_its_rerun(misses):
    assert str(common.pooled_size({100: 0.05}.get, 100, 0.03, 0.07, "inside")) == "5.0"
    assert str(common.pooled_size({100: 0.2, 300: 0.04}.get, 100, 0.03, 0.07, "outside")) == "8.0*"
    assert misses == ["outside: 8"]


@pytest.mark.parametrize(
    ("case", "found", "fails"),
    [("listed", 11, False), ("listed", 13, True), ("listed", 1, True), ("other", 9, True)],
)
def test_a_known_miss_passes_unless_it_has_grown(misses, case, found, fails):
    common.within(found, case, 2, 8)
    assert bool(misses) == fails


@pytest.mark.skipif(not common.KNOWN_MISSES.exists(), reason="the manual is not beside a wheel")
def test_every_known_miss_names_a_part_and_is_read():
    commands = re.findall(r"^\| `(\w+ \w+)` \|", common.KNOWN_MISSES.read_text("utf-8"), re.M)
    assert commands
    for command in set(commands):
        script, part = command.split()
        (source,) = Path(common.__file__).parent.glob(f"[st]*/{script}.py")
        assert f"def {part}(" in source.read_text("utf-8")
        assert len(common.known_misses(command)) == commands.count(command)
