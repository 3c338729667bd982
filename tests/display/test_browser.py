"""The HTML pages in headless Chromium, with no network."""

import io
import os
import shutil
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import polylearn as pl
from polylearn.display import ColorScale, Explanation, Labels, Page, Scene, Step, Surface
from polylearn.display.painting import scale_colors

sync_api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
HOSTILE = "<b>&amp; </script> \"'"
SHOWN = "section:visible"


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    path = next(found, None)
    if path is None:
        pytest.skip("neither chromium nor google-chrome is on the PATH")
    # Chromium's sandbox refuses to start as root.
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_api.sync_playwright() as playwright:
        launched = playwright.chromium.launch(
            executable_path=path,
            chromium_sandbox=not root,
            args=["--disable-background-networking", "--disable-component-update"],
        )
        yield launched
        launched.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Open HTML offline. Afterwards, no script may have failed and no resource been asked for."""
    context, troubles, file = browser.new_context(offline=True), [], tmp_path / "page.html"

    def open_page(html):
        file.write_text(html, encoding="utf-8")
        page = context.new_page()
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("console", lambda line: line.type == "error" and troubles.append(line.text))
        local = (file.as_uri(), "data:")
        page.on("request", lambda sent: sent.url.startswith(local) or troubles.append(sent.url))
        page.goto(file.as_uri())
        return page

    yield open_page
    context.close()
    assert not troubles


@pytest.fixture(scope="module")
def explanation():
    return pl.LS1().explain(pl.sample_cell("l-shape"), subcell=1)


@pytest.fixture(scope="module")
def html(explanation):
    return explanation.html()


def seen(locator):
    return np.asarray(Image.open(io.BytesIO(locator.screenshot())).convert("RGB"), dtype=int)


def test_the_page_steps_forward_and_back(visit, explanation, html):
    page = visit(html)
    heading = page.locator(f"{SHOWN} h2")
    assert page.is_disabled("#previous")
    for number, step in enumerate(explanation, start=1):
        assert heading.all_inner_texts() == [f"{number}. {step.title}"]
        assert page.locator(f"{SHOWN} svg.formula").count() == len(step.formulas)
        page.keyboard.press("ArrowRight")
    assert page.is_disabled("#next")
    page.click("#previous")
    assert heading.inner_text() == "11. Eigenvalues"
    page.click("#steps button >> nth=2")
    page.click("#next")
    assert heading.inner_text() == "4. Moments"


def test_the_picker_changes_numbers_and_picture_and_the_maths_is_typeset(visit, html):
    page = visit(html)
    assert page.input_value("#variant") == "1"
    page.click("#steps button >> nth=3")
    pictures = []
    for subcell, area in (("0", 0.75), ("1", 1.25)):
        page.select_option("#variant", subcell)
        text = page.inner_text(SHOWN)
        assert f"A = {area}" in text
        assert "\\" not in text
        formula = seen(page.locator(f"{SHOWN} svg.formula").first)
        assert 0.02 < (formula.max(axis=-1) < 128).mean() < 0.3
        pictures.append(seen(page.locator(f"{SHOWN} canvas")))
    assert (pictures[0] != pictures[1]).mean() > 0.02


def test_a_3d_scene_rotates_when_dragged(visit):
    page = visit(Page("Prism").picture(pl.sample_cell("l-prism").scene("subcells")).html())
    canvas = page.locator("canvas")
    before, box = seen(canvas), canvas.bounding_box()
    page.mouse.move(box["x"] + 300, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 420, box["y"] + 230)
    page.mouse.up()
    after = seen(canvas)
    assert (np.ptp(after, axis=-1) > 30).mean() > 0.03
    assert (before != after).mean() > 0.03


def test_a_field_has_the_colours_of_its_scale(visit):
    corners = np.array([[(0.0, 0), (2, 0), (2, 1)], [(0, 0), (2, 1), (0, 1)]])
    scale = ColorScale("x", 0, 2)
    scene = Scene((Surface("x", corners, values=corners[..., 0]),), scale)
    image = seen(visit(Page("Field").picture(scene).html()).locator("canvas"))
    row = image[len(image) // 3]
    row = row[np.ptp(row, axis=1) > 30]
    expected = 255 * scale_colors(np.linspace(0, 2, len(row)), scale)[:, :3]
    assert np.abs(row - expected)[2:-2].max() < 8


def test_a_users_words_stay_text(visit):
    cell = pl.sample_cell("triangle").scene()
    label = Labels(HOSTILE, np.zeros((1, 2)), texts=(HOSTILE,), legend=True)
    picture = replace(cell, layers=(label, cell["edges"]), title=HOSTILE)
    step = Step(HOSTILE, HOSTILE, arrays={HOSTILE: [1]}, notes={HOSTILE: HOSTILE}, picture=picture)
    words = Explanation("<b>&", {HOSTILE: (step,), "": (step,)}, HOSTILE, HOSTILE, HOSTILE)
    page = visit(words.html())
    assert page.title() == page.inner_text("h1") == "<b>&"
    for place in (
        "p.note",
        "#steps",
        "#controls label",
        "option",
        "h2",
        ".step p",
        "code",
        ".panel",
        ".legend",
    ):
        assert HOSTILE in page.locator(place).first.text_content(), place
    assert page.locator("b:not(.legend b)").count() == 0


def test_a_report_keeps_words_as_text_too(visit):
    report = Page("Report").heading(HOSTILE).items([HOSTILE]).table([HOSTILE], [[HOSTILE]])
    assert visit(report.html()).locator("h2, li, th, td").all_text_contents() == [HOSTILE] * 4


def test_a_repeated_formula_is_drawn_from_the_first(visit):
    def page_of(*formulas):
        return Explanation("Powers", {"": (Step("Square", "", formulas),)}).html()

    assert visit(page_of("x^2", "x^2")).locator("svg.formula use").bounding_box()["width"] > 5
    with pytest.raises(pl.PolylearnError, match="cannot typeset"):
        page_of(r"\nosuchcommand")


def test_in_a_notebook_the_page_steps_inside_its_frame(visit):
    problem = pl.Poisson(pl.tilings.grid(1), 1, [pl.Fixed("left")])
    frame = visit(problem.explain()._repr_html_()).frame_locator("iframe")
    frame.locator("#next").click()
    assert frame.locator(f"{SHOWN} h2").inner_text() == "2. Element matrix"
