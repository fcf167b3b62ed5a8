"""Start kernels from a process that has already imported NumPy, pandas, SciPy and Matplotlib.

Most notebooks take longer to import those than to run. Each still gets a process of its own.
"""

from __future__ import annotations

import atexit
import json
import multiprocessing
import os
import socket
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import EntryPoint
from pathlib import Path
from tempfile import gettempdir
from typing import Any
from uuid import uuid4

import psutil
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning.factory import KernelProvisionerFactory
from jupyter_client.provisioning.local_provisioner import LocalProvisioner

_NAME = "fishlab-warm"
# The system allows 107 bytes in a socket's path, and Jupyter adds a few.
_LONGEST_SOCKET_PATH = 100


class _Server:
    """The line to `kernel_server`, which processes forked from this one share."""

    def __init__(self) -> None:
        self.lock = multiprocessing.Lock()
        self.channel, theirs = socket.socketpair()
        with theirs:
            module = "-Xfrozen_modules=off", "-m", "fishlab.course.kernel_server"
            self.process = subprocess.Popen(
                [sys.executable, *module, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )
        atexit.register(self.close)

    def close(self) -> None:
        """Hang up, at which the server ends."""
        self.channel.close()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(2)

    def fork(self, request: dict[str, Any]) -> int | None:
        """Return the process id of a new kernel, or None if the server has gone."""
        with self.lock, suppress(OSError, ValueError), self.channel.makefile("rb") as replies:
            self.channel.sendall(json.dumps(request).encode() + b"\n")
            return int(replies.readline())
        return None


_server = cache(_Server)


class _Kernel:
    """As much of `subprocess.Popen` as Jupyter uses, for a process that is not our child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid = pid

    def poll(self) -> int | None:
        return None if psutil.pid_exists(self.pid) else 0

    wait = poll

    def send_signal(self, number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)


class WarmProvisioner(LocalProvisioner):
    """Forks a kernel of this Python, and starts any other kernel in the usual way."""

    async def pre_launch(self, **kwargs: Any) -> dict[str, Any]:
        """Talk through socket files. Two kernels that start at once can pick the same TCP port."""
        path = Path(gettempdir(), f"fishlab-{uuid4().hex[:12]}")
        fits = len(os.fsencode(path)) <= _LONGEST_SOCKET_PATH
        if self.parent and fits and "ipykernel_launcher" in self.kernel_spec.argv:
            self.parent.transport, self.parent.ip, self.parent.cache_ports = "ipc", str(path), False
        return await super().pre_launch(**kwargs)

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        """Start the kernel."""
        folder = Path(kwargs.get("cwd") or ".").resolve()
        program = [word for word in cmd if not word.startswith("-X")]
        # What a library reads as it is imported would come too late for a forked kernel.
        has_settings = self.kernel_spec.env or (folder / "matplotlibrc").exists()
        if program[:3] == [sys.executable, "-m", "ipykernel_launcher"] and not has_settings:
            request = {"arguments": program[3:], "cwd": str(folder), "env": dict(kwargs["env"])}
            if pid := _server().fork(request):
                self.process, self.pid, self.pgid = _Kernel(pid), pid, pid  # type: ignore[assignment]
                return self.connection_info
        return await super().launch_kernel(cmd, **kwargs)


def use_warm_kernels() -> None:
    """Make Jupyter start kernels so, in this process and its forks. Only Linux forks safely."""
    if sys.platform != "linux":
        return
    _server()
    factory = KernelProvisionerFactory.instance()
    factory.provisioners[_NAME] = EntryPoint(
        _NAME, f"{__name__}:WarmProvisioner", factory.GROUP_NAME
    )
    factory.default_provisioner_name = _NAME
