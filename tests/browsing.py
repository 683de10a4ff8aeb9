"""Real Chromium, with a record of everything that a page should not do."""

import shutil
from contextlib import contextmanager

NAMES = ("chromium", "chromium-browser", "google-chrome")


def chromium_path():
    return next(filter(None, map(shutil.which, NAMES)), None)


@contextmanager
def chromium():
    """One window, in which each visit takes a tab: a new window costs a second or two."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        arguments = [
            "--use-angle=swiftshader",
            "--enable-unsafe-swiftshader",
            # SwiftShader is for WebGL alone. Painting the whole page through it doubles the time of a visit.
            "--disable-gpu-compositing",
            "--disable-gpu-rasterization",
            "--disable-background-networking",
        ]
        window = playwright.chromium.launch(executable_path=chromium_path(), args=arguments).new_context()
        window.new_page()  # It would close with its last tab.
        yield window


@contextmanager
def visiting(browser, address, width=1440, height=900):
    faults, own = [], (address.rstrip("/"), "data:", "blob:")
    with browser.new_page() as page:
        page.set_viewport_size({"width": width, "height": height})
        page.set_default_timeout(90_000)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
        page.goto(address)
        yield page
    assert not faults, faults
