"""The library reference, made from the docstrings whenever its page is run."""

from __future__ import annotations

import inspect
import re
from html import escape
from types import ModuleType
from typing import Any

from fishlab._core.errors import InputError
from fishlab.course.public import call, entries, members, sections

_LISTS = {"Parameters", "Returns", "Attributes", "Raises", "Warns"}
_STYLE = """<style>
.fishlab-reference { overflow-wrap: anywhere; font-size: 0.95em; }
.fishlab-reference details { border-top: 1px solid #8886; padding: 0.4em 0; margin: 0; }
.fishlab-reference summary { cursor: pointer; }
.fishlab-reference details > div { padding: 0.6em 0 0 1em; }
.fishlab-reference p, .fishlab-reference dl { margin: 0 0 0.5em; }
.fishlab-reference dl > dt, .fishlab-reference dl > dd { float: none; width: auto; }
.fishlab-reference dt { font-weight: normal; text-align: left; }
.fishlab-reference dl > dd { margin: 0 0 0.3em 1.5em; }
.fishlab-reference pre { white-space: pre-wrap; margin: 0 0 0.6em; padding: 0.5em; }
</style>"""


def _inline(text: str) -> str:
    return re.sub(r"(?s)(`+)(.+?)\1", r"<code>\2</code>", escape(text, quote=False))


def _paragraphs(text: str) -> str:
    return "".join(f"<p>{_inline(part)}</p>" for part in text.split("\n\n") if part.strip())


def _definitions(text: str) -> str:
    """Lay out names, each with its description indented beneath it."""
    items = []
    for item in re.split(r"\n(?=\S)", text):
        head, _, description = item.partition("\n")
        name, _, kind = head.partition(" : ")
        items.append(
            f"<dt><code>{escape(name)}</code> <i>{_inline(kind)}</i></dt>"
            f"<dd>{_inline(description)}</dd>"
        )
    return f"<dl>{''.join(items)}</dl>"


def _section(title: str, text: str) -> str:
    if title == "Examples":
        body = f"<pre>{escape(text)}</pre>"
    else:
        body = _definitions(text) if title in _LISTS else _paragraphs(text)
    return f"<p><b>{title}</b></p>{body}" if title else body


def _entry(name: str, thing: Any, *, exported: bool = True) -> str:
    parts = sections(thing)
    summary, _, parts[""] = parts[""].partition("\n\n")
    body = [_section(title, text) for title, text in parts.items()]
    if (form := call(name, thing, exported=exported)) != name:
        body.insert(0, f"<pre>{escape(form)}</pre>")
    if inspect.isclass(thing):
        body += [_entry(f".{each}", member) for each, member in members(thing).items()]
    return (
        f"<details><summary><code>{escape(name)}</code> {_inline(summary)}</summary>"
        f"<div>{''.join(body)}</div></details>"
    )


class Reference:
    """The documentation of all that a module makes public. Make it the last line of a cell.

    Parameters
    ----------
    module : module
        One that lists its public names in ``__all__``, and has numpydoc docstrings.

    Examples
    --------
    >>> from fishlab import depletion
    >>> Reference(depletion)
    fishlab.depletion: change_in_ratio, delury, leslie, removal
    """

    def __init__(self, module: ModuleType) -> None:
        if not inspect.ismodule(module) or not hasattr(module, "__all__"):
            raise InputError("module must be a module with __all__, such as fishlab.growth.")
        self._module, self._entries = module, entries(module)

    def __repr__(self) -> str:
        return f"{self._module.__name__}: {', '.join(self._entries)}"

    def _repr_html_(self) -> str:
        body = "".join(
            _entry(name, thing, exported=name in self._module.__all__)
            for name, thing in self._entries.items()
        )
        return f'<div class="fishlab-reference tex2jax_ignore mathjax_ignore">{_STYLE}{body}</div>'
