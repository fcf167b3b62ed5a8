"""Measure, by simulation, how often each default 95% interval holds the truth.

Run ``python -m benchmarks.coverage [NAME...] [--runs N]``, which prints a Markdown table.
"""

import argparse
import warnings
import zlib
from dataclasses import dataclass, field

import numpy as np
from tqdm import tqdm

from benchmarks.coverage_cases import CASES, Case
from fishlab import FishlabWarning, FitError
from fishlab._core.result import Result

LOW = 0.92
HEADER = (
    "| Estimator | Sample | Runs | Coverage, % | Interval | Refused | Warned | Unwarned |\n"
    "|---|---|--:|---|---|--:|--:|--:|"
)


@dataclass
class Tally:
    """What a case gave. `held` has, for each estimate, a (coverage, warned) pair for each run."""

    runs: int
    refused: int = 0
    warned: int = 0
    held: dict[str, list[tuple[float, bool]]] = field(default_factory=dict)
    kinds: dict[str, list[str]] = field(default_factory=dict)


def share_held(result: Result, name: str, truth: object) -> float | None:
    """Return the share of an estimate's cells that hold the truth, or None if none has limits."""
    lower, upper, true = np.broadcast_arrays(*result.ci(name), truth)
    given = ~np.isnan(lower + 0.0) & ~np.isnan(upper + 0.0) & ~np.isnan(true + 0.0)
    return float(np.mean(((lower <= true) & (true <= upper))[given])) if given.any() else None


def measure(case: Case, runs: int) -> Tally:
    """Fit `runs` simulated samples. Each case has its own seed, so a row can be rerun alone."""
    rng = np.random.default_rng(zlib.crc32(f"{case.name} {case.sample}".encode()))
    tally = Tally(runs)
    for _ in tqdm(range(runs), case.name, leave=False, disable=None):
        arguments, truth = case.simulate(rng)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FishlabWarning)
            try:
                result = case.estimator(**arguments)
            except FitError:
                tally.refused += 1
                continue
            shares = {n: share_held(result, n, truth[n]) for n in truth if n in result.intervals}
        tally.warned += bool(result.notes)
        tally.refused += all(share is None for share in shares.values())
        for name, share in shares.items():
            if share is not None:
                tally.held.setdefault(name, []).append((share, bool(result.notes)))
                tally.kinds.setdefault(name, []).append(result.intervals[name].kind)
    return tally


def _percent(share: float) -> str:
    text = f"{100 * share:.1f}"
    return f"**{text}**" if round(share, 3) < LOW else text


def _usual_kind(kinds: list[str]) -> str:
    """Return the commonest name of an interval, less its degrees of freedom, which vary."""
    short = [", ".join(p for p in kind.split(", ") if not p.endswith(" df")) for kind in kinds]
    return max(sorted(set(short)), key=short.count)


def row(case: Case, tally: Tally) -> str:
    """Return a line of the table."""
    coverage, unwarned, by_kind = [], [], {}
    for name, held in tally.held.items():
        shares, warned = np.array(held).T
        coverage.append(f"`{name}` {_percent(shares.mean())}")
        # Fewer runs than this would give a figure that is mostly chance.
        if np.count_nonzero(warned == 0) >= 50:
            unwarned.append(shares[warned == 0].mean())
        by_kind.setdefault(_usual_kind(tally.kinds[name]), []).append(f"`{name}`")
    kinds = [k if len(by_kind) == 1 else f"{k} ({', '.join(n)})" for k, n in by_kind.items()]
    cells = [
        f"`{case.name}`",
        case.sample,
        f"{tally.runs:,}",
        ", ".join(coverage),
        "; ".join(kinds),
        f"{tally.refused / tally.runs:.0%}",
        f"{tally.warned / tally.runs:.0%}",
        _percent(min(unwarned)) if unwarned else "-",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    """Print the table for the estimators that the command line names, or for all."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks.coverage", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="part of an estimator's name")
    parser.add_argument("--runs", type=int, help="samples for each row, in place of its own number")
    options = parser.parse_args()
    if options.runs is not None and options.runs < 1:
        parser.error("--runs must be 1 or more")
    if unknown := [n for n in options.names if not any(n in case.name for case in CASES)]:
        parser.error(f"no estimator's name contains {', '.join(unknown)}")
    print(HEADER)
    for case in CASES:
        if not options.names or any(name in case.name for name in options.names):
            print(row(case, measure(case, options.runs or case.runs)), flush=True)


if __name__ == "__main__":
    main()
