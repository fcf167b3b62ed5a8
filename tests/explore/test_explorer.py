import base64
import gzip
import json
import re
import sys
import warnings
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest

from fishlab import InputError
from fishlab._core.site import SITE_VARIABLE
from fishlab.explore import Band, Bars, Explorer, Line, Points, Slider


def explorer(view, values=(1, 2, 3), start=None, **axis):
    figure, ax = plt.subplots()
    ax.set(**{"xlim": (0, 10), "ylim": (0, 10)} | axis)
    return Explorer(figure, view, alt="A <test>", a=Slider("a <unit>", values, start))


def in_data_units(made, path):
    """Follow SVG path data, and map its points back through Matplotlib's own transform."""
    points, here = [], np.zeros(2)
    for command, numbers in re.findall(r"([Mml])([-\d. ]+)", path):
        for step in np.array(numbers.split(), dtype=float).reshape(-1, 2):
            here = step if command == "M" else here + step
            points.append(here)
    figure = made._picture.figure
    pixels = (np.array(points) * (1, -1) / 72 + (0, figure.get_figheight())) * figure.dpi
    return figure.axes[0].transData.inverted().transform(pixels)


@pytest.fixture
def on_site(monkeypatch):
    monkeypatch.setenv(SITE_VARIABLE, "1")


@pytest.mark.parametrize(
    ("mark", "expected"),
    [
        (lambda a: Line([1, 5, 9], [1, a, 2]), [[1, 1], [5, 3], [9, 2]]),
        (lambda a: Line([1, 2], [[1, a], [2, 4]]), [[1, 1], [2, 2], [1, 3], [2, 4]]),
        (lambda a: Points([1, np.nan, 8], a), [[1, 3], [8, 3]]),
        (lambda a: Band([1, 9], 1, [a, 5]), [[1, 1], [9, 1], [9, 5], [1, 3]]),
        (lambda a: Bars(5, a, width=2, bottom=1), [[4, 1], [4, 4], [6, 4], [6, 1]]),
    ],
)
@pytest.mark.parametrize("axis", [{}, {"yscale": "log", "ylim": (0.5, 10)}], ids=["plain", "log"])
def test_marks_land_where_matplotlib_would_draw_them(mark, expected, axis):
    made = explorer(lambda a: [mark(a)], **axis)
    found = in_data_units(made, made.frame(a=3)["paths"][0])
    assert found == pytest.approx(np.array(expected), abs=0.01)


def test_nan_breaks_a_line():
    made = explorer(lambda a: [Line([1, 2, 3, 4, 5], [1, 2, np.nan, a, 5])])
    assert made.frame()["paths"][0].count("M") == 2


@pytest.mark.parametrize("kind", [Line, Points, Bars, lambda x, y: Band(x, 0, y)])
def test_a_mark_that_starts_empty_still_has_a_path_to_swap(kind):
    made = explorer(lambda a: [kind(np.arange(a), np.arange(a))], values=[0, 4])
    assert re.search(r'<g data-mark="0"><path ', made.svg())
    assert made.frame(a=0)["paths"] == [""] != made.frame(a=4)["paths"]


def test_a_later_cell_cannot_change_the_figure():
    notebook = {"np": np, "Line": Line}
    exec(
        "ages, scale = np.arange(5.0), 1\n"
        "def height(a): return scale * a * ages\n"
        "def view(a): return [Line(ages, [h for h in height(a)])]",
        notebook,
    )
    made = explorer(notebook["view"])
    before = made.frame(a=2)
    exec("ages[:] = 0; ages = 'gone'; scale = 9; height = None", notebook)
    assert made.frame(a=2) == before


@pytest.mark.parametrize("one", [1.0, np.ones(2)], ids=["float", "array"])
def test_a_view_that_fails_at_a_sliders_end_fails_the_build_by_name(one, on_site):
    with pytest.raises(RuntimeError, match="fails at a=0: .*zero"):
        explorer(lambda a: [Line([0, 1], one / a)], values=[0, 1, 2], start=1)


def test_lab_shows_the_error_and_recovers():
    from fishlab.explore._live import live_widget

    box = live_widget(explorer(lambda a: [Line([0, 1], 1 / a), f"{a=}"], [0, 1, 2], start=1))
    figure, slider, reset = box.children
    slider.value = 0
    assert "fails at a=0: ZeroDivisionError" in figure.frame["readout"]
    reset.click()
    assert (slider.value, figure.frame["readout"]) == (1, "a=1")


@pytest.mark.parametrize(("seconds", "ahead"), [(0.001, [2]), (0.1, [2, 1, 3]), (1, [2, 1])])
def test_lab_makes_slow_frames_ahead_for_a_while_and_none_twice(monkeypatch, seconds, ahead):
    from fishlab.explore import _live

    made = explorer(lambda a: [Line([0, 1], a), f"{a=}"], [1, 2, 3], start=2)
    frame, asked = made.frame, []
    monkeypatch.setattr(made, "frame", lambda a: asked.append(a) or frame(a=a))
    monkeypatch.setattr(_live, "time", SimpleNamespace(perf_counter=lambda: seconds * len(asked)))
    figure, slider, _ = _live.live_widget(made).children
    assert asked == ahead
    for value in 1, 3, 1:
        slider.value = value
        assert figure.frame["readout"] == f"a={slider.value}"
    assert sorted(asked) == [1, 2, 3]


def test_a_view_must_keep_to_the_same_marks():
    made = explorer(lambda a: [Line([0, 1], 1)] * a)
    with pytest.raises(RuntimeError, match="a=2.*same marks"):
        made.frame(a=2)


def test_a_warning_joins_the_readout():
    def view(a):
        warnings.warn("Doubtful.", stacklevel=1)
        return [Line([0, 1], a), "Fine."]

    assert explorer(view).frame()["readout"] == "Fine. Doubtful."


def test_lab_gets_a_widget_and_a_still_and_no_stray_figure():
    bundle = explorer(lambda a: [Line([0, 1], a)])._repr_mimebundle_()
    assert set(bundle) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert base64.b64decode(bundle["image/png"]).startswith(b"\x89PNG")
    assert plt.get_fignums() == []


def test_the_site_gets_every_frame_and_text_stays_text(on_site):
    made = explorer(lambda a: [Line([0, 1], a, label="<b>"), Points(1, 1), f"</script>{a}"])
    bundle = made._repr_mimebundle_()
    assert set(bundle) == {"text/html", "image/png", "text/plain"}
    html = bundle["text/html"]
    assert html.count("</script>") == 1
    assert not any(raw in html for raw in ("<test>", "<unit>", "<b>"))

    stored = json.loads(gzip.decompress(base64.b64decode(re.search('frames="(.*?)"', html)[1])))
    line, point = stored["marks"]
    assert line["paths"][line["which"][2]] == made.frame(a=3)["paths"][0]
    assert point["which"] == [0, 0, 0]


def test_on_colab_an_explorer_needs_no_widgets(monkeypatch):
    monkeypatch.setitem(sys.modules, "google.colab", SimpleNamespace())
    bundle = explorer(lambda a: [Line([0, 1], a)])._repr_mimebundle_()
    assert set(bundle) == {"text/html", "image/png", "text/plain"}


def test_a_label_is_text_unless_it_is_all_formula():
    labels = ["cost $_^ per $kg", "$F_{0.1}$"]
    made = explorer(lambda a: [Line([0, 1], a, label=label) for label in labels])
    texts = made._picture.figure.legends[0].get_texts()
    assert [(t.get_text(), t.get_parse_math()) for t in texts] == list(zip(labels, [False, True]))


def test_two_figures_on_a_page_share_no_id():
    made = explorer(lambda a: [Line([0, 1], a)])
    first, second = (set(re.findall(r' id="(.*?)"', made.svg())) for _ in range(2))
    assert first and not first & second


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Slider("K", [1]), "at least two"),
        (lambda: Slider("K", [1, 2], start=1.5), "stops only at 1 and 2"),
        (lambda: explorer(lambda a: [], values=range(6000)), "6,000 combinations"),
    ],
)
def test_an_authors_mistake_is_explained(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_slider_values_are_free_of_rounding_dust():
    assert Slider("K", np.linspace(-0.3, 0.3, 7), start=0.1).captions[3:5] == ["0", "0.1"]


def test_a_year_has_no_comma_and_a_large_number_has():
    assert Slider("Year", [1984, 1985]).captions == ["1984", "1985"]
    assert Slider("Fish", [5000, 50_000]).captions == ["5,000", "50,000"]
