"""The real site, built by `fishlab book` and opened from disk with no server."""

import subprocess
import sys
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect
from support import ROOT

from fishlab.course.folders import course_files

PAGES = [
    path.relative_to(ROOT).with_suffix(".html").as_posix()
    for part in ("book", "exercises", "solutions")
    for path in course_files(ROOT / part, "*.ipynb")
]
# The theme declares this twice on every page, to no ill effect.
HARMLESS = "THEBE_JS_URL"
PATHS = "figure => [...figure.querySelectorAll('[data-mark] path')].map(p => p.getAttribute('d'))"
TEXT_OUTSIDE_CODE = """() => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll("pre, code, script, style, mjx-container").forEach(e => e.remove());
    return article.textContent;
}"""


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "fishlab", "book", ROOT, "--out", out]
    build = subprocess.run(command, capture_output=True, text=True)
    assert build.returncode == 0, build.stderr
    return out


@pytest.fixture
def phone(browser, site):
    """A page 390 pixels wide, which fails its test on any outside request or script error."""
    page = browser.new_page(viewport={"width": 390, "height": 844})
    page.set_default_timeout(90_000)
    problems = []

    def refuse(route):
        problems.append(route.request.url)
        route.abort()

    page.route("http{,s}://**/*", refuse)
    page.on("pageerror", lambda error: HARMLESS in error.message or problems.append(error.message))
    yield page
    page.close()
    assert problems == []


def on_disk(url):
    return Path(url2pathname(urlparse(url).path))


def move_every_slider(explorer):
    expect(explorer.locator(".fishlab-controls")).to_be_visible(timeout=30_000)
    at_first = explorer.evaluate(PATHS)
    for slider in explorer.locator("input[type=range]").all():
        slider.press("Home")
        low = explorer.evaluate(PATHS)
        slider.press("End")
        assert explorer.evaluate(PATHS) != low, slider.locator("..").inner_text()
        explorer.get_by_role("button", name="Reset").dispatch_event("click")
        assert explorer.evaluate(PATHS) == at_first


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_alive_and_fits_a_phone(phone, site, name):
    phone.goto((site / name).as_uri())
    phone.evaluate("async () => { await window.MathJax?.startup?.promise; }")
    notebook = (ROOT / name).with_suffix(".ipynb").read_text("utf-8")
    explorers = phone.locator(".fishlab-explorer").all()
    assert len(explorers) == notebook.count("Explorer(")
    for explorer in explorers:
        move_every_slider(explorer)

    phone.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    assert phone.evaluate("document.documentElement.scrollWidth") <= 390
    text = phone.evaluate(TEXT_OUTSIDE_CODE)
    assert [raw for raw in ("\\(", "\\[", "$$", "\\frac", "### ") if raw in text] == []
    assert phone.locator("mjx-merror").count() == 0

    links = phone.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")
    assert [url for url in links if url.startswith("file:") and not on_disk(url).exists()] == []
    images = phone.eval_on_selector_all("article img", "all => all.map(i => [i.src, i.alt])")
    assert [alt for _, alt in images if "_images" in alt] == []
    files = [site / name, *(on_disk(url) for url, _ in images if url.startswith("file:"))]
    assert sum(path.stat().st_size for path in files) < 1.5e6


def test_the_front_door_leads_to_a_menu_that_opens(phone, site):
    phone.goto((site / "index.html").as_uri())
    phone.wait_for_url("**/introduction.html")
    link = phone.locator(".bd-sidebar-primary").get_by_role("link", name="03 Growth", exact=True)
    expect(link).not_to_be_in_viewport()
    phone.locator(".primary-toggle:visible").click()
    expect(link).to_be_in_viewport()
    link.click()
    phone.wait_for_url("**/book/03-growth.html")


def test_an_arrow_key_moves_a_slider_and_does_not_turn_the_page(phone, site):
    phone.goto((site / "book/03-growth.html").as_uri())
    explorer = phone.locator(".fishlab-explorer").first
    expect(explorer.locator(".fishlab-controls")).to_be_visible(timeout=30_000)
    explorer.get_by_label("K (per year)").press("ArrowRight")
    # K Linf is now 0.3 x 80.
    expect(explorer.get_by_role("status")).to_contain_text("Starts at 24 cm a year")


def test_an_exercise_has_its_hints_and_answer_folded_beneath_it(phone, site):
    phone.goto((site / "exercises/04-mortality.html").as_uri())
    answer = phone.get_by_text("0.6931 per year")
    expect(answer).to_be_hidden()
    expect(phone.get_by_text("Hint 1", exact=True).first).to_be_visible()
    phone.get_by_text("Answer", exact=True).first.click()
    expect(answer).to_be_visible()


@pytest.mark.parametrize("name", ["book/03-growth", "exercises/03-growth", "solutions/03-growth"])
def test_keys_and_asserts_stay_off_the_page(site, name):
    html = (site / f"{name}.html").read_text("utf-8")
    assert [word for word in ("load_keys", "slips", ">assert<", "BEGIN") if word in html] == []


def test_without_scripts_an_explorer_is_a_still_figure(browser, site):
    page = browser.new_page(java_script_enabled=False)
    page.goto((site / "book/03-growth.html").as_uri())
    explorer = page.locator(".fishlab-explorer").first
    expect(explorer.locator("[data-mark='3'] path")).to_be_visible()
    expect(explorer.locator("input").first).to_be_hidden()
