"""The Sphinx extension that ``_config.yml`` names. It readies each notebook for the site."""

from __future__ import annotations

import html
import json
import os
import re
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishlab import __version__
from fishlab._core.site import ANY_FORMAT, SITE_VARIABLE
from fishlab.course import colab, settings
from fishlab.course.folders import course_files
from fishlab.course.notebooks import SOLUTION, blocks
from fishlab.course.student_copy import KEYS_CELL_ID

if TYPE_CHECKING:
    from sphinx.application import Sphinx

_PACKAGE = Path(__file__).parents[1]
# A result shows its warnings as notes. Any other warning is printed, and fails the build.
_QUIET = "import fishlab, warnings; warnings.simplefilter('ignore', fishlab.FishlabWarning)"
_FIGURE_COMMENT = re.compile(r"(?m)^# Figure: (.*(?:\n# .*)*)")
_LAUNCHERS = {
    "notebook_interface": "jupyterlab",
    "colab_url": "https://colab.research.google.com",
    "binderhub_url": "https://mybinder.org",
}
_PROGRESS = re.compile(r"(?m)^progress\(\)\s*\Z")


def library_fingerprint() -> str:
    """Return a value that changes whenever the code or the data of the library does."""
    digest = sha256()
    for path in course_files(_PACKAGE) + sorted(_PACKAGE.rglob("__init__.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _run_unseen(cell: dict[str, Any], source: str) -> dict[str, Any]:
    return cell | {"source": source, "metadata": {"tags": ["remove-cell"]}}


def _cells_for_site(cell: dict[str, Any]) -> list[dict[str, Any]]:
    """Return a cell without its markers, with keys and hidden tests split off to run unseen."""
    parts = list(blocks("".join(cell["source"])))
    visible = [part.kind in (None, SOLUTION) and bool(part.text.strip()) for part in parts]
    shown = "\n".join(part.text for part in parts if part.kind in (None, SOLUTION)).strip("\n")
    if cell["cell_type"] != "code":
        return [cell | {"source": shown}]
    if not any(visible) or cell.get("id") == KEYS_CELL_ID or _PROGRESS.search(shown):
        return [_run_unseen(cell, "".join(cell["source"]))]

    if described := _FIGURE_COMMENT.search(shown):
        alt = described[1].replace("\n# ", " ")
        cell["metadata"].setdefault("mystnb", {}).setdefault("image", {}).setdefault("alt", alt)
        shown = shown.replace(described[0] + "\n", "")
    before, after = parts[: visible.index(True)], parts[visible.index(True) :]
    unseen = [
        "\n".join(part.text for part in side if part.kind not in (None, SOLUTION))
        for side in (before, after)
    ]
    cells = [_run_unseen(cell, unseen[0]), cell | {"source": shown}, _run_unseen(cell, unseen[1])]
    return [each for each in cells if each["source"]]


def _prepare_notebook(app: Sphinx, docname: str, source: list[str]) -> None:
    if not str(app.env.doc2path(docname)).endswith(".ipynb"):
        return
    from sphinx.util import logging

    try:
        notebook = json.loads(source[0])
        cells = [part for cell in notebook["cells"] for part in _cells_for_site(cell)]
    except (ValueError, KeyError) as error:
        logging.getLogger(__name__).warning("%s", error, location=docname)
        return
    if first := next((cell for cell in cells if cell["cell_type"] == "code"), None):
        cells.insert(cells.index(first), _run_unseen(first, _QUIET))
    notebook["cells"] = [cell | {"id": f"cell-{i}"} for i, cell in enumerate(cells)]
    source[0] = json.dumps(notebook | {"nbformat_minor": 5})


def _add_stylesheet(app: Sphinx, config: Any) -> None:
    config.html_static_path.append(str(Path(__file__).with_name("static")))
    app.add_css_file("fishlab.css")


def _offer_launchers(app: Sphinx, config: Any) -> None:
    """Turn on the buttons for Colab and Binder, once the course names its repository."""
    options = config.html_theme_options
    buttons = options.setdefault("launch_buttons", {})
    if repository := settings.repository(Path(app.srcdir)):
        options.update(repository_url=repository.url, repository_branch=repository.branch)
        chosen = settings.read_yaml(Path(app.srcdir, "_config.yml")).get("launch_buttons") or {}
        on_github = repository.url.startswith("https://github.com/")
        buttons.update(_LAUNCHERS | ({} if on_github else {"colab_url": ""}) | chosen)
    else:
        # Jupyter Book would point them at its own repository.
        buttons.update(dict.fromkeys(["colab_url", "binderhub_url", "jupyterhub_url"], ""))


def _mend_launchers(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Send Colab to the copy that installs fishlab, and nobody to keys that the page leaves out."""
    for group in list(context.get("header_buttons", [])):
        if group.get("label") != "launch-buttons":
            continue
        if "import record_answers" in Path(app.env.doc2path(page)).read_text("utf-8"):
            context["header_buttons"].remove(group)
        for button in group["buttons"]:
            if button["text"] == "Colab":
                before, _, after = button["url"].rpartition(page)
                button["url"] = f"{before}{colab.FOLDER}/{page}{after}"


def _title_as_text(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Escape the course's title wherever the theme would take it for HTML."""
    logo = context.get("theme_logo") or {}
    context["theme_logo"] = logo | {"text": logo.get("text") or html.escape(context["docstitle"])}
    context["root_title"] = html.escape(context.get("root_title", ""))
    if page == "search":
        context["title"] = html.escape(context.get("title") or context["docstitle"])


def setup(app: Sphinx) -> dict[str, Any]:
    """Connect the extension."""
    # Its first import builds a cache and says so, which inside a notebook would fail the build.
    import matplotlib.font_manager  # noqa: F401

    # The kernels that run the notebooks inherit this.
    os.environ.setdefault(SITE_VARIABLE, ANY_FORMAT)
    # Sphinx reads, and so runs, every page again when a value of this kind has changed.
    app.add_config_value("fishlab_library", library_fingerprint(), "env")
    app.connect("config-inited", _add_stylesheet)
    app.connect("config-inited", _offer_launchers)
    # After the theme has made the buttons.
    app.connect("html-page-context", _mend_launchers, priority=900)
    app.connect("html-page-context", _title_as_text, priority=900)
    app.connect("source-read", _prepare_notebook)
    return {"version": __version__, "parallel_read_safe": True, "parallel_write_safe": True}
