"""The controls of a game in JupyterLab. On the site, only its picture can be shown."""

from __future__ import annotations

from base64 import b64encode
from html import escape
from io import BytesIO
from typing import TYPE_CHECKING, Any

from fishlab._core.errors import InputError
from fishlab._core.site import building_site
from fishlab.simulate._game_figure import draw

if TYPE_CHECKING:
    from fishlab.simulate._game import Game

_ALT = "The spawning biomass as estimated, the survey index and the catch, by year."


def _picture(game: Game) -> str:
    from matplotlib.figure import Figure

    png = BytesIO()
    draw(game, Figure()).savefig(png, dpi=120)
    source = f"data:image/png;base64,{b64encode(png.getvalue()).decode()}"
    return f'<img src="{source}" alt="{_ALT}" style="width:620px;max-width:100%">'


def _report(game: Game) -> str:
    notes = "".join(f"<div>{escape(note)}</div>" for note in game.notes)
    if game.over:
        table = game.scores().to_html(border=0)
        return f'<b>The game is over.</b>{notes}<div class="jp-RenderedHTMLCommon">{table}</div>'
    lower, upper = game.advice[["lower", "upper"]].iloc[-1]
    limits = f" (95% interval {lower:,.0f} to {upper:,.0f})" if lower < upper else ""
    return (
        f"<b>Year {game.year}.</b> The spawning biomass is put at {game.SSB:,.0f} t{limits}, and "
        f"the limit at {game.limit:,.0f} t. Last year's catch was "
        f"{game.records['catch'].iloc[-1]:,.0f} t.{notes}"
    )


class Dashboard:
    """A box for the quota, a button that plays the year, and what the manager then sees."""

    def __init__(self, game: Game) -> None:
        import ipywidgets as widgets

        self.game = game
        last = float(f"{game.records['catch'].iloc[-1]:.3g}")
        step = float(f"{game.records['catch'].max() / 50:.0e}")
        self.quota = widgets.FloatText(last, step=step, description="Quota (t)")
        self.quota.layout.width = "14em"
        self.button = widgets.Button(button_style="primary")
        self.button.on_click(self._play)
        self.report, self.picture = widgets.HTML(), widgets.HTML()
        controls = widgets.HBox([self.quota, self.button], layout={"flex_flow": "row wrap"})
        self.widget = widgets.VBox(
            [self.picture, controls, self.report], layout={"max_width": "640px"}
        )
        self.widget.add_class("fishlab-game")
        self._show()

    def _show(self) -> None:
        game = self.game
        self.picture.value, self.report.value = _picture(game), _report(game)
        self.button.description = "Finished" if game.over else f"Fish year {game.year}"
        self.button.disabled = self.quota.disabled = game.over

    def _play(self, _: Any) -> None:
        self.button.description, self.button.disabled = "Assessing...", True
        refusal = ""
        try:
            self.game.set_quota(self.quota.value)
        except InputError:
            refusal = "" if self.game.over else "<div><b>A quota cannot be below zero.</b></div>"
        finally:
            self._show()
        self.report.value += refusal

    def _repr_mimebundle_(self, **options: Any) -> Any:
        if building_site():
            return {"text/html": f"{self.picture.value}<p>{self.report.value}</p>"}
        return self.widget._repr_mimebundle_(**options)
