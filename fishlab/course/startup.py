"""Keeps the commands quick to start."""

import sys


def skip_unused_grammar() -> None:
    """Stop jsonschema from loading an optional grammar of web addresses, which takes seconds.

    JupyterLab installs it and nbformat imports jsonschema, but no notebook is checked against it.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
