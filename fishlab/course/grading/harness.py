"""What runs in a student's kernel before their first cell."""

import os
import pickle
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any


def prepare(orders: str) -> None:
    """Make `check` write answers down, fix whose data are drawn, and switch off all output."""
    # Loaded now, so that their time is not held against the student's first cell.
    import matplotlib.pyplot  # noqa: F401
    import pandas  # noqa: F401
    import scipy.special  # noqa: F401
    from IPython.core.getipython import get_ipython

    from fishlab.course import keys
    from fishlab.course.recording import RECORDER
    from fishlab.course.student import STUDENT, plain_name

    given = pickle.loads(Path(orders).read_bytes())
    RECORDER.answered = dict.fromkeys(given["exercises"], False)
    RECORDER.log, RECORDER.trials = Path(given["log"]), given["trials"]
    STUDENT.name, STUDENT.fixed = plain_name(given["student"]), True
    # A self-checking copy may be handed in too, and its keys must not answer for it.
    keys.load_keys = lambda packed: None

    shell: Any = get_ipython()
    shell.ast_node_interactivity = "none"
    shell.display_pub.publish = lambda *_, **__: None
    shell.showtraceback = lambda *_, **__: None
    sys.stdout = sys.stderr = Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    # Where this works, a greedy cell fails by itself. Elsewhere the whole kernel is stopped.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (given["memory"], given["memory"]))
        resource.setrlimit(resource.RLIMIT_FSIZE, (given["memory"], given["memory"]))
