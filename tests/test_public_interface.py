"""The public names, signatures, estimates, commands and datasets are as they were released."""

import ast
import builtins
import doctest
import inspect

import pytest
from notebook_support import sources
from public_interface import MODULES, RECORD, interface
from support import ROOT

from fishlab import InputError, growth
from fishlab.course import Reference
from fishlab.course.public import entries, members


def test_nothing_public_has_changed():
    recorded, found = set(RECORD.read_text("utf-8").splitlines()), set(interface())
    assert sorted(recorded - found) == [], "Programs written against a release may use these."
    assert sorted(found - recorded) == [], "To promise these, run tests/public_interface.py."


def test_the_reference_has_every_module():
    page = sources(ROOT / "book/appendices/library.ipynb", "code")
    shown = {cell for cell in page if cell.startswith("Reference(")}
    # All that `tables` has is `fishlab.read_table`.
    assert shown == {f"Reference({m.__name__})" for m in MODULES} - {"Reference(fishlab.tables)"}


@pytest.mark.parametrize("module", MODULES, ids=lambda module: module.__name__)
def test_examples_need_only_what_the_reference_says_to_import(module):
    """pytest runs them among the private names of their own file, which a reader has not."""
    for name, thing in entries(module).items():
        for part in [thing, *(members(thing).values() if inspect.isclass(thing) else [])]:
            examples = doctest.DocTestParser().get_examples(part.__doc__ or "")
            nodes = list(ast.walk(ast.parse("".join(example.source for example in examples))))
            used = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
            made = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
            for field in "asname", "name", "arg":
                made |= {getattr(node, field, None) for node in nodes}
            assert used - made - {*module.__all__, "np", *dir(builtins)} == set(), name


def test_an_entry_has_its_call_its_arguments_and_its_example_as_text():
    html = Reference(growth)._repr_html_()
    assert "<pre>fit_von_bertalanffy(age, length, *, weights=None, fixed=None)</pre>" in html
    assert "<dt><code>weights</code>" in html and "<pre>&gt;&gt;&gt; " in html
    assert "``" not in html and "-----" not in html
    with pytest.raises(InputError, match="module"):
        Reference("growth")
