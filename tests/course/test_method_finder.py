"""The method finder names only what exists, and leaves out no public function."""

import inspect
import re
from importlib import import_module

import pytest
from notebook_support import sources
from support import ROOT

FINDER = ROOT / "book/appendices/method-finder.ipynb"
NOT_METHODS = {"_core", "course", "datasets", "explore", "tables"}
ROWS = [
    [cell.strip() for cell in line.strip("|").split("|")]
    for line in "\n".join(sources(FINDER)).splitlines()
    if line.startswith("| ") and not line.startswith("| Method |")
]


def functions_in(text):
    return re.findall(r"`(\w+)\.(\w+)`", text)


def test_every_row_names_a_page_that_exists_and_only_public_functions():
    assert len(ROWS) >= 149, "Ricker's handbook alone has that many methods"
    for method, data, gives, where in ROWS:
        assert method and data and gives
        (page,) = re.findall(r"\]\((.+?\.ipynb)\)", where)
        assert (FINDER.parent / page).is_file(), method
        for topic, name in functions_in(where):
            assert name in import_module(f"fishlab.{topic}").__all__, method


@pytest.mark.parametrize(
    "topic",
    sorted({path.parent.name for path in ROOT.glob("fishlab/*/__init__.py")} - NOT_METHODS),
)
def test_every_public_function_is_listed(topic):
    module = import_module(f"fishlab.{topic}")
    public = {(topic, n) for n in module.__all__ if inspect.isfunction(getattr(module, n))}
    assert public - {pair for row in ROWS for pair in functions_in(row[-1])} == set()
