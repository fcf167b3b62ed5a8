"""Rules that hold across the whole package."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib
from importlib import import_module

import pytest
import yaml
from support import ROOT

from fishlab import __version__

PACKAGE = ROOT / "fishlab"
TOPICS = "growth mortality tagging depletion cpue selectivity ypr recruitment production cohort"
# A part may import only from its own layer and those before it.
LAYERS = ["_core", "stats", TOPICS, "management simulate", "datasets tables", "explore", "course"]
LAYER_OF = {part: i for i, layer in enumerate(LAYERS) for part in layer.split()}
KNOW_NOTHING_OF_FISH = {"explore", "course"}
SOURCES = [
    p for p in sorted(PACKAGE.rglob("*.py")) if not p.relative_to(PACKAGE).parts[0].startswith("__")
]
PARTS = sorted({path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in SOURCES})


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("fishlab."))


def test_imports_run_downward_only():
    for path in SOURCES:
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for other in set(imported_parts(path)) - {"__version__", part}:
            assert LAYER_OF[other] <= LAYER_OF[part], f"{path} imports {other}"
            assert part not in KNOW_NOTHING_OF_FISH or other in ("_core", "tables"), (
                f"{path} imports {other}"
            )


@pytest.mark.parametrize("part", [p for p in PARTS if 0 < LAYER_OF[p] < LAYER_OF["datasets"]])
def test_public_functions_give_equation_assumptions_source_and_an_example(part):
    module = import_module(f"fishlab.{part}")
    for name in getattr(module, "__all__", []):
        if inspect.isfunction(function := getattr(module, name)):
            text = inspect.getdoc(function)
            assert "``" in text, name
            for section in "Parameters", "Returns", "Notes", "References", "Examples":
                assert f"\n{section}\n---" in text, f"{name} has no {section}"
            for argument in inspect.signature(function).parameters:
                assert re.search(rf"(?m)^[\w, *]*\b{argument}\b[\w, ]* : ", text), (name, argument)


@pytest.mark.parametrize(
    ("modules", "absent"),
    [
        ("fishlab, fishlab.course.cli", ["numpy"]),
        (", ".join(f"fishlab.{part}" for part in PARTS), ["scipy", "pandas", "matplotlib"]),
    ],
    ids=["the command line", "every module"],
)
def test_heavy_libraries_wait_until_they_are_used(modules, absent):
    code = f"import sys, {modules}; print([name for name in {absent} if name in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_the_conda_environment_is_in_step_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    python = f"python{project['requires-python'].removeprefix('>')}"
    assert conda == [python, *project["dependencies"], "pip", {"pip": ["."]}]


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == __version__
