"""The pages in headless Chromium."""
import json
import os
import shutil
from xml.etree import ElementTree

import pandas as pd
import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common import utils
from selenium.webdriver.support.ui import Select

from toolkit import evaluate, run


class LoopbackService(Service):
    """By address, since a minimal Debian has no /etc/hosts and so no name localhost."""

    @property
    def service_url(self):
        return f"http://127.0.0.1:{self.port}"

    def is_connectable(self):
        return utils.is_connectable(self.port, "127.0.0.1")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
        "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=1200,900 "
        "--remote-debugging-pipe"  # The driver would look for a port under the name localhost.
    ).split()
    for flag in [
        *flags,
        f"--user-data-dir={tmp_path_factory.mktemp('chromium')}",
        *["--no-sandbox"] * (os.geteuid() == 0),
    ]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=LoopbackService(shutil.which("chromedriver")), options=options) as driver:
        yield driver


def visit(browser, page):
    """Opens a page, which must ask for nothing else and log nothing."""
    browser.get("about:blank")
    browser.get_log("performance")
    browser.get(page.as_uri())
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
    assert {url for url in asked if not url.startswith(("data:", "chrome:"))} == {page.as_uri()}
    assert browser.get_log("browser") == []


def texts(parent, selector):
    return [element.text for element in parent.find_elements("css selector", selector)]


def test_the_report_shows_its_json_and_switches_methods(browser, evaluated):
    folder, report, _ = evaluated
    visit(browser, folder / "report.html")
    best = report["verdict"]["best_method"]
    assert f"{best}, has an RMSE of {report['methods'][best]['rmse']:.2f} %" in texts(browser, "#answer")[0]
    main = browser.find_element("css selector", "tbody").find_elements("css selector", "tr")
    for row, (name, method) in zip(main, report["methods"].items(), strict=True):
        cells = texts(row, "td")
        assert cells[0] == name and [float(cells[i]) for i in (2, 4, 5)] == pytest.approx(
            [method[key] for key in ("rmse", "mae", "bias")], abs=0.0051
        )
        Select(browser.find_element("id", "method")).select_by_visible_text(name)
        (shown,) = browser.find_elements("css selector", "section[data-method]:not([hidden])")
        chart = shown.find_element("css selector", "svg").text
        assert f"Bland-Altman: {name}" in chart and f"upper limit {method['loa_upper']:.2f}" in chart
    assert browser.get_log("browser") == []


def test_hovering_shows_values_and_a_narrow_window_fits(browser, evaluated):
    folder, report, _ = evaluated
    visit(browser, folder / "report.html")
    dot = browser.find_element("css selector", "circle")
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", dot)
    webdriver.ActionChains(browser).move_to_element(dot).perform()
    assert f"mean: RMSE {report['methods']['mean']['rmse']:.2f}" in texts(browser, "#tip")[0]
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", {"width": 380, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    )
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 380
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_users_text_stays_text(browser, own_study, tmp_path):
    hostile = '=1+1</script><img src=x onerror="document.title=1">{{title}}&\\'
    rows = pd.read_csv(own_study / "study.csv").replace("s01", hostile).assign(**{"<b>": hostile})
    rows.to_csv(own_study / "study.csv", index=False)
    report, predictions = evaluate(tmp_path / "out", own_study, "--method", "meta-roi", "--no-vitals")
    visit(browser, tmp_path / "out" / "report.html")
    assert not browser.find_elements("css selector", "img, b") and hostile in texts(browser, "main")[0]
    assert predictions.subject[0] == "'" + hostile and hostile in report["methods"]["mean"]["by_subject"]
    figures = list((tmp_path / "out" / "figures").rglob("*.svg"))
    assert len(figures) > 20 and all(ElementTree.parse(figure).getroot().tag.endswith("svg") for figure in figures)
    assert r"error in \%" in (tmp_path / "out" / "table.tex").read_text()


def test_a_rerun_removes_its_old_figures_and_no_others(trace_study, tmp_path):
    evaluate(tmp_path, trace_study, "--method", "scully", "--no-vitals")
    (tmp_path / "figures" / "mine.svg").write_text("<svg/>")
    evaluate(tmp_path, trace_study, "--method", "central", "--no-vitals")
    assert sorted(path.name for path in (tmp_path / "figures").iterdir()) == [
        "central",
        "mean",
        "mine.svg",
        "rmse-by-method.svg",
    ]


def test_the_pages_of_measure_and_align(browser, trace_study, tmp_path):
    recording = trace_study / "traces" / "synthetic-s01-left.npz"
    run("measure", recording, "--report", tmp_path / "measure.html")
    visit(browser, tmp_path / "measure.html")
    assert all(
        title in texts(browser, "main")[0] for title in ("Waveform and beats", "Spectrum", "Quality", "RR Map at")
    )
    run(
        "align",
        trace_study / "logs" / "synthetic-s01.csv",
        recording,
        "--offset",
        -4,
        "--report",
        tmp_path / "align.html",
    )
    visit(browser, tmp_path / "align.html")
    assert "After: offset -4.00 s" in texts(browser, "main")[0]
