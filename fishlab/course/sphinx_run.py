"""The process in which ``fishlab book`` runs Sphinx: COURSE and a scratch folder in, pages out.

Jupyter Book's own command runs one notebook at a time. Its build function can run several.
"""

from __future__ import annotations

import multiprocessing
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishlab.course.startup import skip_unused_grammar

if TYPE_CHECKING:
    from sphinx.application import Sphinx

PAGE_READ = "fishlab-page: "
_MOST_JOBS = 4
# These keep no state while pages are read, but do not declare it.
_SAFE_BUT_SILENT = {
    "sphinx-mathjax-offline",
    "sphinx_jupyterbook_latex",
    "sphinx_multitoc_numbering",
}


def _choose_jobs(app: Sphinx) -> None:
    """Run pages one at a time if an extension needs that, where Sphinx would warn and so fail."""
    for name, extension in app.extensions.items():
        if name in _SAFE_BUT_SILENT:
            extension.parallel_read_safe = True
        if not (extension.parallel_read_safe and extension.parallel_write_safe):
            app.parallel = 1


def setup(app: Sphinx) -> dict[str, Any]:
    """Print a line as each page is finished. This module is also a Sphinx extension."""
    done = multiprocessing.Value("i", 0)

    def report(app: Sphinx, doctree: Any) -> None:
        with done.get_lock():
            done.value += 1
            place = f"[{done.value}/{len(app.env.found_docs)}]"
            print(f"{PAGE_READ}{place} {app.env.docname}", flush=True)

    app.connect("builder-inited", _choose_jobs)
    app.connect("doctree-read", report)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def main(course: Path, scratch: Path) -> int:
    """Build with warnings as errors, and return the exit status."""
    from fishlab.course.warm_kernels import use_warm_kernels

    # First, so that the kernels' imports run beside Sphinx's own.
    use_warm_kernels()
    from jupyter_book.config import get_final_config
    from jupyter_book.sphinx import build_sphinx

    config = course / "_config.yml"
    overrides = {
        "external_toc_path": (course / "_toc.yml").as_posix(),
        "latex_individualpages": False,
    }
    try:
        settings, _ = get_final_config(
            user_yaml=config, cli_config=dict(overrides), sourcedir=course
        )
    except Exception as error:
        print(
            f"ERROR: {config.name} cannot be read: {' '.join(str(error).split())}", file=sys.stderr
        )
        return 1
    outcome = build_sphinx(
        course,
        scratch / "html",
        noconfig=True,
        path_config=config,
        confoverrides=overrides | {"extensions": [*settings["extensions"], __spec__.name]},
        quiet=True,
        warningiserror=True,
        keep_going=True,
        jobs=min(os.cpu_count() or 1, _MOST_JOBS),
    )
    return 1 if outcome else 0


if __name__ == "__main__":
    skip_unused_grammar()
    sys.exit(main(*map(Path, sys.argv[1:])))
