"""What every benchmark shares: a stopwatch, and a row of the report."""

import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).parents[1]
HEADER = "| Work | Measured | Baseline | Target | Met |\n|---|---|---|---|---|"


class Row(NamedTuple):
    """One figure. `met` is None where there is no target."""

    work: str
    measured: str
    baseline: str = ""
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = "" if self.met is None else "yes" if self.met else "**no**"
        return f"| {' | '.join([*self[:-1], verdict])} |"


def best_time(work: Callable[[], Any], repeats: int = 5) -> float:
    """Return the shortest of several runs, in seconds. Longer ones measure other programs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turn(ours: Callable[[], Any], theirs: Callable[[], Any]) -> tuple[float, float]:
    """Return the best time of each. They take turns, since a shared machine has slow spells."""
    fast, slow = zip(*[(best_time(ours), best_time(theirs, 1)) for _ in range(7)])
    return min(fast), min(slow)


def command_time(*words: object, repeats: int = 1, folder: Path = ROOT) -> float:
    """Return the seconds that a command takes. It must succeed."""

    def run() -> None:
        done = subprocess.run(list(map(str, words)), cwd=folder, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(f"{words} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")

    return best_time(run, repeats)


def shown(seconds: float) -> str:
    """Return a time in the unit that suits it."""
    if seconds < 1:
        return f"{1000 * seconds:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 120 else f"{seconds / 60:.1f} min"


def against(work: str, ours: float, theirs: float, baseline: str, times: float) -> Row:
    """Return the row for work that is to be so many times faster than its baseline."""
    measured = f"{shown(ours)}, {theirs / ours:.3g} times faster"
    target = f"{times} times faster"
    return Row(work, measured, f"{baseline}: {shown(theirs)}", target, theirs >= times * ours)
