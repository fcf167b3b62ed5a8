"""A process that imports what notebooks need once, and forks a new kernel for each that asks.

It reads a line of JSON for each kernel from the socket that its argument numbers, and answers
with the kernel's process id. It ends when the socket closes, and its kernels end with it.
"""

import gc
import json
import os
import runpy
import signal
import socket
import sys
from importlib import import_module
from typing import Any

from fishlab.course.startup import skip_unused_grammar

# Not ipywidgets, which looks for its kernel as it is imported, nor the topics of fishlab.
_IMPORTED_AHEAD = [
    "ipykernel.kernelapp",
    "ipykernel.debugger",
    "matplotlib.pyplot",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_svg",
    "pandas",
    "scipy.optimize",
    "scipy.stats",
]
_INLINE = "module://matplotlib_inline.backend_inline"


def _import_ahead() -> None:
    """Import the libraries, and leave them as they would be if a kernel had imported them."""
    os.environ["JPY_PARENT_PID"] = str(os.getpid())
    os.environ["MPLBACKEND"] = os.environ.get("MPLBACKEND") or _INLINE
    # No file in the current folder may stand in for a library. A kernel adds its own folder.
    if not sys.flags.safe_path:
        del sys.path[0]
    skip_unused_grammar()
    for name in _IMPORTED_AHEAD:
        import_module(name)
    # pandas has taken this process for a terminal, where it fits tables to the window.
    sys.modules["pandas"].set_option("display.max_columns", 20)
    # The collector need never look through these objects again.
    gc.freeze()


def _become_kernel(request: dict[str, Any]) -> None:
    os.setsid()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.chdir(request["cwd"])
    own = {name: os.environ[name] for name in ("JPY_PARENT_PID", "MPLBACKEND")}
    os.environ.clear()
    os.environ.update(request["env"] | own)
    # Or every kernel would draw the same "random" numbers.
    sys.modules["numpy"].random.seed()
    sys.argv[1:] = request["arguments"]
    runpy.run_module("ipykernel_launcher", run_name="__main__", alter_sys=True)


def serve(channel: socket.socket) -> None:
    """Fork a kernel for each request."""
    _import_ahead()
    # A kernel that ends is then reaped at once, which is how its manager sees that it has.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    with channel, channel.makefile("rb") as requests:
        while line := requests.readline():
            if not (pid := os.fork()):
                break
            channel.sendall(b"%d\n" % pid)
        else:
            return
    _become_kernel(json.loads(line))


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
