"""What must hold of every notebook that the course ships. nbval runs them; this reads them."""

import json
import re

import pytest
from support import ROOT

from fishlab.course.folders import course_files

PAGES = [
    p for part in ("book", "exercises", "solutions") for p in course_files(ROOT / part, "*.ipynb")
]
CHAPTERS = sorted((ROOT / "book").glob("*.ipynb"))
MATHS = re.compile(r"\\\$|\$\$.*?\$\$|\$[^$]*\$", re.S)


def name_of(path):
    return path.relative_to(ROOT).with_suffix("").as_posix()


def cells(path, kind=None):
    found = json.loads(path.read_text("utf-8"))["cells"]
    return [c | {"source": "".join(c["source"])} for c in found if kind in (None, c["cell_type"])]


def prose(path):
    return "\n\n".join(cell["source"] for cell in cells(path, "markdown"))


@pytest.mark.parametrize("path", PAGES, ids=name_of)
def test_a_page_is_clean_and_reads_the_same_in_lab_and_on_the_site(path):
    assert len({cell["id"] for cell in cells(path)}) == len(cells(path))
    assert not any(cell["outputs"] or cell["execution_count"] for cell in cells(path, "code"))
    assert not re.search(r"```\{|\{\w+\}`|^:::", prose(path), re.M), "Lab cannot show MyST"
    assert not re.search(r"</summary>(?!\n\n)", prose(path)), (
        "a summary needs a blank line after it"
    )
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", MATHS.sub("", prose(path))):
        assert (path.parent / target).is_file(), f"dead link to {target}"


@pytest.mark.parametrize("path", PAGES, ids=name_of)
def test_every_figure_has_a_description(path):
    for cell in cells(path, "code"):
        if re.search(r'(?m)^[^"#\n]*(plt\.subplots|\.plot\w*\()', cell["source"]):
            assert re.search(r"(?m)^# Figure: |\balt=", cell["source"]), cell["source"][:200]


@pytest.mark.parametrize("path", CHAPTERS, ids=name_of)
def test_a_chapter_has_the_parts_of_a_lesson(path):
    assert re.fullmatch(r"\d\d-[a-z-]+", path.stem)
    text = prose(path)
    assert text.startswith(f"# {path.stem[:2]} ")
    assert 1500 <= len(re.findall(r"[A-Za-z]{2,}", MATHS.sub("", text))) <= 3300
    assert f"](../exercises/{path.name})" in text

    explorers = [cell for cell in cells(path, "code") if "Explorer(" in cell["source"]]
    assert 2 <= len(explorers) <= min(4, text.count("**Predict.**"), text.count("<details>"))
    for cell in explorers:
        assert cell["metadata"] == {"jupyter": {"source_hidden": True}, "tags": ["hide-input"]}
    unseen = [cell for cell in cells(path) if "remove-cell" in cell["metadata"].get("tags", [])]
    assert unseen, "the numbers in the prose are asserted in a cell that the site leaves out"
    assert all("assert " in cell["source"] for cell in unseen)


def test_every_page_can_be_reached():
    listed = set(re.findall(r"(?:file|root): ([\w/-]+)", (ROOT / "_toc.yml").read_text()))
    assert listed == {name_of(path) for path in PAGES if path.parent.name != "solutions"}
    introduction = prose(ROOT / "book/front/introduction.ipynb")
    assert [path.name for path in CHAPTERS if f"](../{path.name})" not in introduction] == []
