"""The lessons work in a real JupyterLab, as a learner starts it."""

import json
import os
import re

import numpy as np
import pytest
from browser import CHROMIUM, open_lesson, open_page, run_all, serve_lessons
from playwright.sync_api import expect

from eigenmatrix_lite.course.lab import FIRST_LESSON

FAULTS = '[data-mime-type="application/vnd.jupyter.stderr"], .jp-Dialog'

pytestmark = pytest.mark.tooling


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("chromium is not on PATH")
    scratch = tmp_path_factory.mktemp("lab")
    # A kernel left by some other project, which the lessons must not be given.
    stale = scratch / "stale/kernels/python3/kernel.json"
    stale.parent.mkdir(parents=True)
    stale.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Stale"}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(scratch / "stale"))
        with serve_lessons(scratch) as address:
            yield address


@pytest.fixture(scope="module")
def page(address):
    with open_page() as page:
        yield page


def test_server_needs_its_token_and_leads_to_the_first_lesson(page, address):
    front = address.partition("?")[0]
    assert page.request.get(f"{front}api/contents", headers={"Cookie": ""}).status == 403
    redirect = page.request.get(address, max_redirects=0)
    assert redirect.headers["location"].startswith(f"/lab/tree/{FIRST_LESSON}")


def test_slider_redraws_the_figure(page, address):
    open_lesson(page, address, "01_shift_and_prony.ipynb")
    run_all(page)
    explorer = page.locator(".jp-CodeCell").filter(has=page.locator(".noUi-handle")).first
    figure = explorer.locator("img.widget-image").first
    picture = "async image => new Uint8Array(await (await fetch(image.src)).arrayBuffer()).join()"
    before, source = figure.evaluate(picture), figure.get_attribute("src")

    handle = explorer.locator(".noUi-handle").first
    at_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    handle.press("Home" if at_end else "End")
    expect(figure).not_to_have_attribute("src", source)
    assert figure.evaluate(picture) != before
    assert page.locator(FAULTS).all_inner_texts() == []


def test_uploaded_file_is_fitted(page, address, tmp_path):
    times = np.linspace(0, 8, 80)
    noise = 1e-6 * np.random.default_rng(0).standard_normal(times.size)
    values = 2 * np.exp(-0.4372 * times) + 3 * np.exp(-2.6183 * times) + noise
    table = tmp_path / "my decay.csv"
    np.savetxt(table, np.c_[times, values], delimiter=",", header="time,value", comments="")

    open_lesson(page, address, "14_your_own_data.ipynb")
    run_all(page)
    form = page.locator(".jp-CodeCell").filter(has=page.locator(".widget-upload")).first
    with page.expect_file_chooser() as chooser:
        form.locator(".widget-upload").click()
    chooser.value.set_files(table)

    expect(form.locator(".jp-OutputArea").first).to_contain_text(
        re.compile(r"0\.437.*2\.618", re.S)
    )
    assert page.locator(FAULTS).all_inner_texts() == []
