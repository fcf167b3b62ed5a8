"""An explorer for the site: every frame is computed now, and travels inside the page."""

from __future__ import annotations

import gzip
import json
from base64 import b64encode
from html import escape
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from fishlab._core.errors import InputError
from fishlab.explore._slider import Slider

if TYPE_CHECKING:
    from fishlab.explore._explorer import Explorer

SCRIPT = Path(__file__).with_name("explorer.js").read_text("utf-8")
STYLESHEET = Path(__file__).with_name("explorer.css").read_text("utf-8")
# Three explorers of this size would fill the 1.5 MB that a page may weigh.
_MOST_BYTES = 450_000


def _packed_frames(explorer: Explorer) -> tuple[str, str]:
    """Return all frames, compressed, and the longest readout. The last slider runs fastest."""
    grid = product(*(slider.values for slider in explorer.sliders.values()))
    frames = [explorer.frame(**dict(zip(explorer.sliders, values))) for values in grid]
    marks = []
    for paths in zip(*(frame["paths"] for frame in frames)):
        # A mark that ignores a slider repeats itself, and is stored once.
        distinct: dict[str, int] = {}
        which = [distinct.setdefault(path, len(distinct)) for path in paths]
        marks.append({"paths": list(distinct), "which": which})
    readouts = [frame["readout"] for frame in frames]
    captions = [slider.captions for slider in explorer.sliders.values()]
    content = {"marks": marks, "readouts": readouts, "captions": captions}
    packed = b64encode(
        gzip.compress(json.dumps(content, separators=(",", ":")).encode(), 6, mtime=0)
    )
    if len(packed) > _MOST_BYTES:
        raise InputError(
            f"The explorer {explorer.alt!r:.60} would add {len(packed) // 1000} kB to its page, "
            f"and the limit is {_MOST_BYTES // 1000}. Use fewer slider values or fewer points."
        )
    return packed.decode(), max(readouts, key=len)


def _control(slider: Slider) -> str:
    position = slider.start_position
    return (
        f'<label><span>{escape(slider.label)}</span><input type="range" autocomplete="off" '
        f'min="0" max="{len(slider.values) - 1}" value="{position}">'
        f'<span class="fishlab-value" aria-hidden="true">{escape(slider.captions[position])}</span>'
        "</label>"
    )


def static_html(explorer: Explorer) -> str:
    """Return an explorer that needs no kernel, no server and no other file."""
    packed, longest = _packed_frames(explorer)
    readout = escape(explorer.frame()["readout"])
    script = f"{SCRIPT}\nrunWithoutKernel(document.currentScript.parentElement);"
    return (
        f'<div class="fishlab-explorer tex2jax_ignore mathjax_ignore" data-frames="{packed}">'
        f"<style>{STYLESHEET}</style>{explorer.svg()}"
        f'<div class="fishlab-readouts" data-longest="{escape(longest)}">'
        f'<div class="fishlab-readout" role="status">{readout}</div></div>'
        f'<div class="fishlab-controls" hidden>{"".join(map(_control, explorer.sliders.values()))}'
        '<button type="button">Reset</button></div>'
        f"<script>{{{script}}}</script></div>"
    )
