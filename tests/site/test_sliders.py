import base64
import io
import os
import re
import secrets
import socket
import subprocess
import sys
import time

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from rlfm.figures import explorers
from tests.site.pages import PHONE, WITH_SLIDERS


def pixels(text):
    webp = base64.b64decode(re.search(r'base64,([^"]+)', text)[1])
    return np.asarray(Image.open(io.BytesIO(webp)).convert("L"), dtype=float)


def pictures(page):
    return page.locator(".rlfm-explorer img").evaluate_all("all => all.map(i => i.src).join()")


@pytest.mark.parametrize("scheme", ["http", "file"])
@pytest.mark.parametrize("name", WITH_SLIDERS)
def test_every_stop_of_every_slider_changes_the_picture(visit, name, scheme):
    page = visit(f"{name}.html", scheme)
    sliders = page.locator(".rlfm-explorer input").all()
    assert sliders
    for slider in sliders:
        start, seen = slider.input_value(), set()
        slider.press("Home")
        for text in slider.get_attribute("data-texts").split():
            assert slider.evaluate("input => input.nextElementSibling.textContent") == text
            assert pictures(page) not in seen
            seen.add(pictures(page))
            slider.press("ArrowRight")
        slider.fill(start)


def test_two_sliders_pick_the_frame_that_python_draws(visit):
    page = visit("book/regimes.html")
    page.locator("input[name=alpha_f]").press("Home")
    page.locator("input[name=ridge]").press("End")
    shown = page.locator(".rlfm-explorer img").last.get_attribute("src")
    box = explorers.regimes().widget()
    box.children[1].value, box.children[2].value = 1 / 8, 10
    assert (
        np.mean(np.abs(pixels(shown) - pixels(box.children[0].children[-1].value)) > 60) < 1e-3
    )


def test_mouse_and_touch(visit):
    for options in ({}, PHONE):
        page = visit("book/index.html", **options)
        page.evaluate("window.MathJax.startup.promise")
        slider, before = page.locator(".rlfm-explorer input"), pictures(page)
        near_the_left = {"x": 15, "y": 18}
        if options:
            slider.tap(position=near_the_left)
        else:
            slider.drag_to(slider, target_position=near_the_left)
        assert pictures(page) != before


def test_without_javascript_the_default_frame_shows(visit):
    scripted = visit("book/regimes.html").locator(".rlfm-explorer img").last
    still = (
        visit("book/regimes.html", java_script_enabled=False).locator(".rlfm-explorer img").last
    )
    expect(still).to_be_visible()
    assert still.get_attribute("src") == scripted.get_attribute("src")


@pytest.fixture
def lab(browser, tmp_path):
    """The address of a notebook in a JupyterLab of our own, on loopback."""
    cells = [
        "import rlfm\nfrom rlfm import figures\nfigures.explorers.regimes()",
        "rlfm.simulate(rlfm.Model(), n_samples=8, n_features=4, n_params=4, progress=True)",
    ]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "try.ipynb")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    options = [
        *("--no-browser", "--ip=127.0.0.1", f"--port={port}", "--port-retries=0"),
        f"--IdentityProvider.token={token}",
        "--LabApp.expose_app_in_browser=True",
        # These three would reach for the internet.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--allow-root")
    private = {
        f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")
    }
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | private) as server:
        try:
            deadline = time.monotonic() + 120
            while True:
                assert server.poll() is None and time.monotonic() < deadline
                with socket.socket() as client:
                    if client.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.2)
            yield f"http://127.0.0.1:{port}/lab/tree/try.ipynb?token={token}"
        finally:
            server.terminate()


def test_an_explorer_and_a_progress_bar_are_live_in_jupyterlab(browser, lab):
    page = browser.new_page(viewport={"width": 1280, "height": 1100})
    page.goto(lab)
    page.get_by_text("| Idle").wait_for(timeout=120_000)
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    picture = page.locator(".widget-html img").last
    expect(picture).to_be_visible(timeout=60_000)
    expect(page.locator(".widget-hprogress")).to_be_visible(timeout=60_000)
    before = picture.get_attribute("src")
    page.locator(".widget-slider .noUi-base").first.click(position={"x": 30, "y": 2})
    expect(picture).not_to_have_attribute("src", before, timeout=60_000)
    page.close()
