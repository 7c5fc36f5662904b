"""The explorer in real JupyterLab. Set SCREENSHOT to a path to keep a picture of it."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect, sync_playwright

pytestmark = pytest.mark.browser


@pytest.fixture
def address(tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        f"--IdentityProvider.token={token}",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    settings = tmp_path / "settings/@jupyterlab"
    for name, content in {
        "docmanager-extension/plugin": '{"autosave": false}',
        "apputils-extension/notification": '{"fetchNews": "false"}',
    }.items():
        (settings / name).parent.mkdir(parents=True)
        (settings / f"{name}.jupyterlab-settings").write_text(content)
    private = {
        "JUPYTERLAB_SETTINGS_DIR": str(settings.parent),
        "JUPYTERLAB_WORKSPACES_DIR": str(tmp_path),
    }
    command = [sys.executable, "-m", "adaptwalk", "lab", "--", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | private) as server:
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0 or server.poll() is not None:
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}/lab/tree/beyond/explorer.ipynb?token={token}"
        finally:
            server.terminate()


def test_moving_a_control_changes_the_result(address):
    names = [os.environ.get("CHROMIUM", "chromium"), "google-chrome", "chromium-browser"]
    browser_path = next(filter(None, map(shutil.which, names)), None)
    assert browser_path, "install Chromium, or set CHROMIUM to its path"
    expect.set_options(timeout=180_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path)
        page = browser.new_page(viewport={"width": 1350, "height": 1500})
        page.goto(address)
        expect(page.get_by_text("Python 3 | Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()

        view = page.locator(".widget-vbox").first
        image, code = view.locator("img"), view.locator("pre")
        expect(code).to_contain_text("aw.Exponential(), L=1_000)")
        pixels = image.screenshot()
        view.locator(".noUi-handle").first.press("ArrowRight")
        expect(code).to_contain_text("L=10_000)")
        assert image.screenshot() != pixels
        if path := os.environ.get("SCREENSHOT"):
            view.screenshot(path=path)

        view.get_by_label("p(f)").select_option("Algebraic")
        expect(code).to_contain_text("aw.Algebraic(6.0)")
        view.get_by_label("δ").fill("0.5")
        view.get_by_label("δ").press("Enter")
        expect(view).to_contain_text("delta must be a finite number above 1")
        expect(page.get_by_text("Traceback")).to_have_count(0)
        browser.close()
