"""Each view of the built demo, along its main path, in Firefox and WebKitGTK: see scripts/test-platforms."""

import functools
import http.server
import os
import shutil
import threading
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait

ROOT = Path(__file__).resolve().parents[2]


def firefox():
    programs = ROOT / "build/platforms/firefox/bin"
    options = webdriver.FirefoxOptions()
    options.binary_location = str(programs / "FirefoxApp/firefox")
    return webdriver.Firefox(options, webdriver.FirefoxService(str(programs / "geckodriver")))


def webkit():
    options = webdriver.WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser")))
    options.add_argument("--automation")
    return webdriver.WebKitGTK(options, webdriver.WebKitGTKService(shutil.which("WebKitWebDriver")))


@pytest.fixture(scope="module")
def site():
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=ROOT / "web/dist")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


class Visitor:
    def __init__(self, driver, site):
        self.driver, self.site = driver, site

    def until(self, holds):
        return WebDriverWait(self.driver, 60, 0.05, [WebDriverException]).until(lambda _: holds())

    def open(self, view):
        self.driver.get(f"{self.site}#{view}")

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def text(self):
        return self.driver.execute_script("return document.body.innerText")

    def sees(self, text):
        self.until(lambda: text in self.text())

    def press(self, name):
        path = f"//button[normalize-space() = '{name}']"
        self.until(lambda: self.driver.find_element(By.XPATH, path).click() or True)

    def pictures(self):
        return [canvas.get_attribute("data-scene") for canvas in self.all(".easel canvas[data-scene]")]


@pytest.fixture(params=[firefox, webkit])
def visitor(request, site):
    with request.param() as driver:
        driver.set_window_size(1280, 1000)
        visitor = Visitor(driver, site)
        yield visitor
        if folder := os.environ.get("NNINF_SCREENSHOTS"):
            driver.save_screenshot(f"{folder}/{request.node.name}.png")
        assert [alert.text for alert in visitor.all("[role=alert]") if alert.text] == []


def test_your_taste_is_played_to_its_ending(visitor):
    visitor.open("taste")
    shown = []
    for _ in range(12):
        shown = visitor.until(
            lambda shown=shown: visitor.pictures() not in ([], shown) and visitor.pictures()
        )
        visitor.all("body")[0].send_keys("1")
    visitor.until(lambda: visitor.all(".keepsake canvas[data-scene]"))
    visitor.driver.refresh()
    assert visitor.until(lambda: visitor.all(".keepsake canvas[data-scene]"))


def test_see_it_think_takes_a_step(visitor):
    visitor.open("think/search")
    visitor.sees("Query 6 is at")
    visitor.press("Step")
    visitor.sees("Query 7 is at")
    assert visitor.until(lambda: len(visitor.all(".regret li")) == 5)


def test_your_experiment_goes_from_the_sample_to_a_recipe(visitor):
    visitor.open("experiment")
    for name in ("Try a sample", "Start the study"):
        visitor.until(lambda: not visitor.all("[aria-busy=true], [aria-disabled=true]"))
        visitor.press(name)
        visitor.sees("From 24 rows" if name == "Try a sample" else "24 results")
    visitor.press("Suggest")
    visitor.sees("4 to run")
    visitor.all("tr.pending input")[0].send_keys("21%", Keys.ENTER)
    visitor.sees("25 results")
    visitor.press("Run them with the formula")
    visitor.sees("28 results")
    visitor.driver.refresh()
    visitor.sees("28 results")
    visitor.press("Recommend")
    assert visitor.until(lambda: visitor.all(".recipe tbody tr"))
