"""Running one hand-in in a scratch folder, so that a bad cell costs no more than itself."""

import json
import logging
import os
import pickle
import shutil
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

# A notebook is started afresh, without the cell that stopped it, at most this many times.
_MOST_RESTARTS = 3
# A whole run may take this many times as long as one cell may.
_CELLS_WORTH = 5
_STARTUP_SECONDS = 180
_LARGEST_LOG = 50_000_000
_ENVIRONMENT = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")

_QUIET = logging.Logger("fishlab.grading", logging.CRITICAL)


@dataclass(frozen=True)
class Limits:
    """The seconds that one cell may take, and the bytes that a notebook may hold."""

    seconds: float
    memory: int


@dataclass(frozen=True)
class Job:
    """The code of a hand-in by cell number, the files beside it, and what its kernel is told."""

    cells: Mapping[int, str]
    files: Mapping[tuple[str, ...], Path]
    orders: Mapping[str, Any]


@dataclass
class Outcome:
    """Each call of `check` in the order made, and what went wrong with any cell."""

    records: list[dict[str, Any]] = field(default_factory=list)
    failures: dict[int, str] = field(default_factory=dict)
    ran_late: list[int] = field(default_factory=list)
    gave_up: str = ""


class _Client(NotebookClient):
    def output(self, *_: Any, **__: Any) -> None:
        """Keep no output, of which a hand-in could make any amount."""


class _Watch(threading.Thread):
    """Kills a kernel, and all that it has started, when it passes a limit or is finished with."""

    def __init__(self, pid: int, limits: Limits, stop: threading.Event) -> None:
        super().__init__(daemon=True)
        self.kernel, self.limits, self.stop = psutil.Process(pid), limits, stop
        self.family, self.done = {self.kernel}, threading.Event()
        self.deadline, self.reason = time.monotonic() + _STARTUP_SECONDS, ""

    def _memory(self) -> int:
        with suppress(psutil.Error):
            self.family |= set(self.kernel.children(recursive=True))
        total = 0
        for process in self.family:
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def run(self) -> None:
        while not self.done.wait(0.25) and not self.stop.is_set() and not self.reason:
            if self._memory() > self.limits.memory:
                self.reason = f"used over {self.limits.memory / 1e9:g} GB of memory"
            elif time.monotonic() > self.deadline:
                self.reason = f"was still running after {self.limits.seconds:g} s"
        self._memory()
        for process in self.family:
            with suppress(psutil.Error):
                process.kill()


def _error_of(client: _Client, source: str) -> str:
    """Run some code, and return its error in one line, or nothing."""
    client.nb.cells[0] = cell = nbformat.v4.new_code_cell(source)
    try:
        client.execute_cell(cell, 0)
    except CellExecutionError as error:
        return " ".join(f"{error.ename}: {error.evalue}".split()).rstrip(":")[:150]
    return ""


def _run_cells(
    client: _Client, watch: _Watch, cells: Mapping[int, str], outcome: Outcome
) -> int | None:
    """Run the cells, then again those that needed a later one. Return any that ended the kernel."""
    end = time.monotonic() + _CELLS_WORTH * watch.limits.seconds
    waiting, first_pass = list(cells), True
    while waiting:
        failed = []
        for number in waiting:
            if time.monotonic() > end:
                outcome.gave_up = f"the notebook ran out of time at cell {number}"
                return None
            watch.deadline = time.monotonic() + watch.limits.seconds
            try:
                error = _error_of(client, cells[number])
            except (DeadKernelError, RuntimeError):
                return number
            if error:
                outcome.failures[number] = f"failed with {error}"
                # A cell above what it needs finds no such name, or one that is still blank.
                failed += [number] * (error.startswith("NameError") or "llipsis" in error)
            elif not first_pass:
                del outcome.failures[number]
                outcome.ran_late.append(number)
        waiting, first_pass = failed * (first_pass or len(failed) < len(waiting)), False
    return None


def _records(log: Path) -> list[dict[str, Any]]:
    """Read what the kernel wrote down, trusting none of it."""
    found = []
    with suppress(OSError):
        if log.is_file():
            with log.open("rb") as file:
                lines = file.read(_LARGEST_LOG).splitlines()
            for line in lines:
                with suppress(ValueError, RecursionError, TypeError, KeyError):
                    record = json.loads(line)
                    if isinstance(record["exercise"], str) and isinstance(record["answers"], dict):
                        found.append(record)
    return found


def _attempt(
    job: Job, lost: dict[int, str], limits: Limits, stop: threading.Event
) -> Outcome | None:
    """Run a hand-in once. A cell that ends the kernel joins `lost`, and None asks for a new go."""
    with TemporaryDirectory(prefix="fishlab-grade-", ignore_cleanup_errors=True) as scratch:
        work, log, orders = (Path(scratch, name) for name in ("work", "answers", "orders"))
        work.mkdir()
        for parts, path in job.files.items():
            with suppress(OSError):
                work.joinpath(*parts).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, work.joinpath(*parts))
        orders.write_bytes(pickle.dumps({**job.orders, "log": str(log), "memory": limits.memory}))

        # With no kernels to choose from, Jupyter takes this Python, whatever the notebook names.
        manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            transport="ipc" if os.name == "posix" else "tcp",
            connection_file=str(Path(scratch, "kernel.json")),
            log=_QUIET,
        )
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell()])
        client = _Client(
            notebook,
            manager,
            shutdown_kernel="immediate",
            startup_timeout=_STARTUP_SECONDS,
            log=_QUIET,
        )
        client.reset_execution_trackers()
        environment = os.environ | _ENVIRONMENT | {"MPLBACKEND": "agg", "IPYTHONDIR": scratch}
        outcome = Outcome(failures=dict(lost))
        # The kernel starts outside the student's folder, where no file can stand in for a library.
        start = (
            "from fishlab.course.grading.harness import prepare\n"
            f"prepare({str(orders)!r})\n__import__('os').chdir({str(work)!r})\ndel prepare"
        )
        with (
            Path(os.devnull).open("w") as nowhere,
            client.setup_kernel(
                cleanup_kc=True, cwd=scratch, env=environment, stdout=nowhere, stderr=nowhere
            ),
        ):
            watch = _Watch(manager.provisioner.pid, limits, stop)  # type: ignore[union-attr]
            watch.start()
            try:
                if error := _error_of(client, start):
                    raise RuntimeError(error)
                cells = {number: code for number, code in job.cells.items() if number not in lost}
                fatal = _run_cells(client, watch, cells, outcome)
            finally:
                watch.done.set()
                watch.join()
        outcome.records = _records(log)
    if fatal is None or stop.is_set():
        return outcome
    lost[fatal] = outcome.failures[fatal] = watch.reason or "ended Python"
    if len(lost) <= _MOST_RESTARTS:
        return None
    outcome.gave_up = f"the cells after {fatal} were not run"
    return outcome


def rerun(job: Job, limits: Limits, stop: threading.Event) -> Outcome:
    """Run a hand-in, and return the answers that it gives. Setting `stop` ends it early."""
    lost: dict[int, str] = {}
    try:
        while not stop.is_set():
            if outcome := _attempt(job, lost, limits, stop):
                return outcome
    except Exception as error:
        return Outcome(gave_up=f"it could not be run, through no fault of the student's: {error}")
    return Outcome()
