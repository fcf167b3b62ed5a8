"""Each dataset is NAME.csv in data/, described by NAME.toml beside it."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from difflib import get_close_matches
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from fishlab._core.errors import InputError
from fishlab._core.inputs import listing

if TYPE_CHECKING:
    import pandas as pd

_FOLDER = Path(__file__).parent / "data"


@dataclass(frozen=True, repr=False)
class Description:
    """What a dataset is and where it came from.

    Attributes
    ----------
    name, title, description, source : str
        `source` is the work to cite.
    kind : {"field", "teaching", "simulated"}
        Measured on real fish; made up, or printed without a source; or drawn from a model.
    columns : dict
        The meaning and unit of each column.
    """

    name: str
    title: str
    kind: str
    description: str
    source: str
    columns: dict[str, str]

    def __repr__(self) -> str:
        columns = (f"  {name}: {meaning}" for name, meaning in self.columns.items())
        heading = f"{self.name}: {self.title} ({self.kind} data)"
        return "\n".join([heading, self.description, *columns, f"Source: {self.source}"])

    def _repr_html_(self) -> str:
        columns = (f"<li><code>{n}</code>: {escape(unit)}</li>" for n, unit in self.columns.items())
        return (
            f"<p><strong>{escape(self.title)}</strong> (<code>{self.name}</code>, {self.kind} data)"
            f"</p><p>{escape(self.description)}</p><ul>{''.join(columns)}</ul>"
            f"<p>Source: {escape(self.source)}</p>"
        )


def _names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.csv"))


def _file(name: str, suffix: str) -> Path:
    if not isinstance(name, str) or name not in _names():
        near = get_close_matches(str(name), _names(), cutoff=0.5)
        guess = f" The nearest are {listing(map(repr, near))}." if near else ""
        raise InputError(
            f"There is no dataset {name!r}.{guess} datasets.catalogue() lists them all."
        )
    return _FOLDER / f"{name}{suffix}"


def load(name: str) -> pd.DataFrame:
    """Return a dataset as a new table.

    Parameters
    ----------
    name : str
        One of the names in `catalogue`. `describe` gives its units and source.

    Returns
    -------
    DataFrame
        Values as published. A missing value is NaN.

    Examples
    --------
    >>> load("striped_bass_length_at_age").shape
    (79, 2)
    """
    import pandas as pd

    return pd.read_csv(_file(name, ".csv"))


def describe(name: str) -> Description:
    """Return the description of a dataset: what it is, its units, and the work to cite.

    Parameters
    ----------
    name : str
        One of the names in `catalogue`.

    Examples
    --------
    >>> describe("cisco_growth").columns["length"]
    'mean standard length, mm'
    """
    return Description(name=name, **tomllib.loads(_file(name, ".toml").read_text("utf-8")))


def catalogue() -> pd.DataFrame:
    """Return the title and kind of every dataset, by name.

    Examples
    --------
    >>> catalogue().loc["cisco_growth", "kind"]
    'field'
    """
    import pandas as pd

    rows = [(about.name, about.title, about.kind) for about in map(describe, _names())]
    return pd.DataFrame(rows, columns=["name", "title", "kind"]).set_index("name")
