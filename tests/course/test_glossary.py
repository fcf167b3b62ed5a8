"""Each term of the glossary is used in the chapters that it points to."""

import re

from notebook_support import sources
from support import ROOT

GLOSSARY = ROOT / "book/appendices/glossary.ipynb"
TERMS = re.findall(r"^\| \*\*(.+?)\*\* \|.+\| (.+) \|$", "\n".join(sources(GLOSSARY)), re.MULTILINE)


def letters(text):
    return re.sub("[^a-z0-9]", "", text.lower())


def test_terms_are_in_alphabetical_order_and_none_is_repeated():
    names = [letters(term) for term, _ in TERMS]
    assert len(names) > 100
    assert names == sorted(set(names))


def test_each_term_is_in_its_chapters():
    missing = [
        (term, page)
        for term, links in TERMS
        for page in re.findall(r"\((.+?)\)", links)
        if letters(term) not in letters(" ".join(sources(GLOSSARY.parent / page, "markdown")))
    ]
    assert missing == []
