"""A report's page in headless Chromium, opened from disk."""
import base64
import os
import shutil

import numpy as np
import png
import pytest

from support import need


class Browser:
    def __init__(self, scale=1):
        need("chromium", "chromedriver")
        webdriver = pytest.importorskip("selenium.webdriver")
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ("--headless=new", "--window-size=1400,1000", "--disable-dev-shm-usage",
                     "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe",
                     f"--force-device-scale-factor={scale}"):
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        service = webdriver.chrome.service.Service(shutil.which("chromedriver"))
        self.driver = webdriver.Chrome(service=service, options=options)
        self.actions = lambda: webdriver.ActionChains(self.driver, duration=0)
        self.keys = webdriver.Keys

    def open(self, folder):
        self.driver.get((folder / "index.html").as_uri())
        self.settle()

    def settle(self):
        """Waits until the chosen frame has been loaded and drawn."""
        self.driver.execute_async_script("""
            const poll = () => requestAnimationFrame(() => requestAnimationFrame(
                document.getElementById("view").ariaBusy === "true" ? poll : arguments[0]));
            poll();""")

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

    def complaints(self):
        return [entry["message"] for entry in self.driver.get_log("browser")]
