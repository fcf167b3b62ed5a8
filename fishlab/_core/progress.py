"""A progress bar that appears only once work has proved to be slow."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

from fishlab._core.site import building_site

T = TypeVar("T")
PATIENCE_SECONDS = 1.0


def with_progress(steps: Sequence[T], what: str) -> Iterator[T]:
    """Yield each step. After a second, show a bar for the rest, which goes when they are done."""
    began = time.monotonic()
    for done, step in enumerate(steps):
        if time.monotonic() - began > PATIENCE_SECONDS and not building_site():
            from tqdm.auto import tqdm

            rest = iter(steps[done:])
            yield from tqdm(rest, what, len(steps), leave=False, file=sys.stderr, initial=done)
            return
        yield step
