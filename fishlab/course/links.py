"""Keep the links between notebooks alive when only some are copied, or one is moved."""

import posixpath
import re
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

# Code comes first in the pattern, so that nothing inside it is taken for a link.
_CODE_OR_LINK = re.compile(r"(?s)(`+).*?\1|(!?)\[([^\[\]]*)\]\(([^()\s:#]+\.\w+)\)")


def relink(markdown: str, page: str, places: Mapping[str, str]) -> str:
    """Point relative links at where their targets went; one that went nowhere becomes text.

    `places` maps the old path of every copied file to its new one, and `page` is an old path.
    """

    def mend(match: re.Match[str]) -> str:
        if match[1]:
            return match[0]
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), match[4]))
        if target not in places:
            return match[3]
        new = posixpath.relpath(f"/{places[target]}", f"/{posixpath.dirname(places[page])}")
        return f"{match[2]}[{match[3]}]({new})"

    return _CODE_OR_LINK.sub(mend, markdown)


def relink_notebook(notebook: Any, page: str, places: Mapping[str, str]) -> Any:
    """Return a notebook with `relink` applied to each of its Markdown cells."""
    copy = deepcopy(notebook)
    for cell in copy.cells:
        if cell.cell_type == "markdown":
            cell.source = relink(cell.source, page, places)
    return copy
