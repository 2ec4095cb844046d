"""A report's page in a headless browser, opened from disk."""
import base64
import os
import shutil

import numpy as np
import png
import pytest

from marionette import Marionette
from support import need


class Browser:
    def __init__(self, webdriver, driver):
        self.driver = driver
        self.actions = lambda: webdriver.ActionChains(driver, duration=0)
        self.keys = webdriver.Keys
        self.resize(1400, 1000)

    def resize(self, width, height):
        self.driver.set_window_rect(width=width, height=height)

    def open(self, folder, fragment=""):
        """Loads it afresh, even if only the fragment is new."""
        self.driver.get("about:blank")
        self.driver.get((folder / "index.html").as_uri() + fragment)
        self.settle()

    def wait_for(self, condition):
        self.driver.execute_async_script(f"""
            const poll = () => requestAnimationFrame(() => requestAnimationFrame(
                ({condition}) ? arguments[0] : poll));
            poll();""")

    def settle(self):
        """Waits until the chosen frame has been loaded and drawn."""
        self.wait_for("document.getElementById('view').ariaBusy !== 'true'")

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def one(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)",
            selector)

    def text(self, selector):
        return self.texts(selector)[0]

    def press(self, keys, on=None):
        if on:
            self.one(on).send_keys(keys)
        else:
            self.actions().send_keys(keys).perform()
        self.settle()

    def view(self):
        """The viewer's canvas as height x width x RGB, with -1 between its panes."""
        url = self.driver.execute_script("return document.getElementById('view').toDataURL()")
        width, height, rows, _ = png.Reader(bytes=base64.b64decode(url.split(",")[1])).asRGBA8()
        rgba = np.array([np.asarray(row) for row in rows], int).reshape(height, width, 4)
        return np.where(rgba[..., 3:] > 0, rgba[..., :3], -1)


class Chromium(Browser):
    def __init__(self, _profile):
        need("chromium", "chromedriver")
        webdriver = pytest.importorskip("selenium.webdriver")
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ("--headless=new", "--disable-dev-shm-usage", "--remote-debugging-pipe",
                     "--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking",
                     "--disable-component-update", "--disable-sync", "--disable-quic",
                     "--force-device-scale-factor=1"):
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        service = webdriver.chrome.service.Service(shutil.which("chromedriver"))
        super().__init__(webdriver, webdriver.Chrome(service=service, options=options))

    def complaints(self):
        return [entry["message"] for entry in self.driver.get_log("browser")]


class Firefox(Browser):
    def __init__(self, profile):
        need("firefox-esr")
        webdriver = pytest.importorskip("selenium.webdriver")
        marionette = Marionette(shutil.which("firefox-esr"), profile)
        self.log = marionette.log.open(errors="replace")
        super().__init__(webdriver,
                         webdriver.Remote(marionette, options=webdriver.FirefoxOptions()))

    def complaints(self):
        return [line for line in self.log if "index.html" in line]
