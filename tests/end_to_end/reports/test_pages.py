"""The pages in headless Chromium."""
import html
import json
import os
import shutil
from base64 import b64decode
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from toolkit import evaluate, run, shell

pytest.importorskip("selenium")
from selenium import webdriver  # noqa: E402
from selenium.webdriver.chrome.service import Service  # noqa: E402
from selenium.webdriver.common.keys import Keys  # noqa: E402
from selenium.webdriver.common import utils  # noqa: E402
from selenium.webdriver.support.ui import Select  # noqa: E402


class LoopbackService(Service):
    """By address, since a minimal Debian has no /etc/hosts and so no name localhost."""

    @property
    def service_url(self):
        return f"http://127.0.0.1:{self.port}"

    def is_connectable(self):
        return utils.is_connectable(self.port, "127.0.0.1")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if shutil.which("chromedriver") is None:
        pytest.skip("there is no chromedriver")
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


def unfold(browser):
    browser.execute_script("document.querySelectorAll('details').forEach(part => { part.open = true; })")


@pytest.mark.heavy
def test_the_hoffman_page_is_short_until_it_is_unfolded(browser, data, tmp_path):
    evaluate(tmp_path, data / "hoffman2022", "--primary", "multichannel", "--against", "full-frame", "--brief")
    visit(browser, tmp_path / "report.html")
    assert browser.execute_script("return [innerWidth, document.documentElement.scrollHeight <= 4000]") == [1200, True]


def test_the_report_shows_its_json_and_switches_methods(browser, evaluated):
    folder, report, _ = evaluated
    visit(browser, folder / "report.html")
    best = report["verdict"]["best_method"]
    assert f"{best}, has an RMSE of {report['methods'][best]['rmse']:.2f} %" in texts(browser, "#answer")[0]
    rows = browser.find_element("css selector", "#part-1 tbody").find_elements("css selector", "tr")
    main, control = rows[: len(report["methods"])], rows[len(report["methods"])]
    assert texts(control, "td")[:3:2] == ["stopwatch (control)", f"{report['controls']['stopwatch']['rmse']:.2f}"]
    for row, (name, method) in zip(main, report["methods"].items(), strict=True):
        cells = texts(row, "td")
        assert cells[0].split()[0] == name and [float(cells[i]) for i in (2, 4, 5)] == pytest.approx(
            [method[key] for key in ("rmse", "mae", "bias")], abs=0.0051
        )
        Select(browser.find_element("id", "method")).select_by_visible_text(name)
        (shown,) = browser.find_elements("css selector", "section[data-method]:not([hidden])")
        chart = shown.find_element("css selector", "svg").get_attribute("textContent")
        assert f"upper limit {method['loa_upper']:.2f}" in chart and "Bland-Altman" not in chart
        assert shown.find_element("css selector", "figcaption").text.startswith(f"Bland-Altman: {name}.")
    assert browser.get_log("browser") == []


def test_hovering_shows_values(browser, evaluated):
    folder, report, _ = evaluated
    visit(browser, folder / "report.html")
    unfold(browser)
    dot = browser.find_element("css selector", "circle")
    browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", dot)
    webdriver.ActionChains(browser).move_to_element(dot).perform()
    assert f"mean (baseline): RMSE {report['methods']['mean']['rmse']:.2f}" in texts(browser, "#tip")[0]


def test_the_page_reads_in_order_and_its_contents_lead_there(browser, evaluated, tmp_path):
    folder, report, _ = evaluated
    visit(browser, folder / "report.html")
    assert browser.find_element("css selector", ".verdict").get_attribute("data-status") == report["verdict"]["status"]
    contents = texts(browser, "nav a")
    assert contents[0] == "Main result" and contents[1].startswith("Why") and "cnn" not in browser.page_source
    assert texts(browser, "#part-2 li") == report["verdict"]["why"]
    assert texts(browser, "h1")[0].startswith("traces")  # The study's folder.
    drawn = [name.get_attribute("textContent") for name in browser.find_elements("css selector", ".file")]
    assert len(drawn) == len(set(drawn)) > 20
    # As a notebook shows it.
    page = html.escape((folder / "report.html").read_text())
    (tmp_path / "notebook.html").write_text(f'<iframe width="900" height="500" srcdoc="{page}"></iframe>')
    browser.get((tmp_path / "notebook.html").as_uri())
    browser.switch_to.frame(0)
    browser.find_element("link text", "Main result").click()
    assert abs(browser.execute_script("return document.getElementById('part-1').getBoundingClientRect().top")) < 2
    browser.switch_to.default_content()


def test_at_phone_width_a_table_that_is_cut_off_says_so(browser, evaluated):
    browser.execute_cdp_cmd(
        "Emulation.setDeviceMetricsOverride", {"width": 380, "height": 800, "deviceScaleFactor": 1, "mobile": False}
    )
    visit(browser, evaluated[0] / "report.html")
    unfold(browser)
    browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
    width = browser.execute_script("return document.documentElement.scrollWidth")
    tables = browser.execute_script(
        "return [...document.querySelectorAll('.table')].filter(part => part.offsetParent).map(part =>"
        " [part.querySelector('table').offsetWidth > part.offsetWidth + 1, part.innerText.includes('sideways')])"
    )
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert width <= 380 and {tuple(table) for table in tables} == {(True, True), (False, False)}


@pytest.mark.heavy
def test_the_printed_page_is_whole(browser, evaluated, tmp_path):
    visit(browser, evaluated[0] / "report.html")
    (tmp_path / "page.pdf").write_bytes(b64decode(browser.execute_cdp_cmd("Page.printToPDF", {})["data"]))
    text = " ".join(shell("pdftotext", "-raw", tmp_path / "page.pdf", "-").stdout.split())
    assert all(words in text for words in ("RR Map at", "Below 3.5", "SHA-256", "not a medical device"))
    assert "Scroll" not in text and "Method to show" not in text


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


def test_the_pages_of_measure_and_align(browser, trace_study, tmp_path):
    recording = trace_study / "traces" / "synthetic-s01-left.npz"
    run("measure", recording, "--report", tmp_path / "measure.html")
    visit(browser, tmp_path / "measure.html")
    opening = texts(browser, "main")[0]
    assert texts(browser, "#status") == ["Usable for SpO2"]
    assert "Red, green and blue" in opening and "Spectrum" not in opening
    unfold(browser)
    assert all(title in texts(browser, "main")[0] for title in ("Waveform and beats", "Spectrum", "RR Map"))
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


def test_the_slider_moves_through_the_rr_map(browser, trace_study, tmp_path):
    trace = sorted(trace_study.glob("traces/*.npz"))[0]
    run("measure", trace, "--report", tmp_path / "page.html", "--rr-map", tmp_path / "map.npz")
    visit(browser, tmp_path / "page.html")
    slider, cursors = browser.find_element("css selector", ".film input"), set()
    with np.load(tmp_path / "map.npz") as maps:
        seconds = np.flatnonzero(maps["chosen"].any(axis=(1, 2)))
        for keys, second in [(Keys.HOME, seconds[0]), (Keys.RIGHT * 9, seconds[9]), (Keys.END, seconds[-1])]:
            slider.send_keys(keys)
            cells = browser.find_elements("css selector", ".film .cells i")
            assert [cell.get_attribute("class") == "chosen" for cell in cells] == list(maps["chosen"][second].ravel())
            assert texts(browser, ".film output")[0].startswith(
                f"At {second} s, Meta-ROI found {maps['clusters'][second]:.0f}"
            )
            cursors.add(browser.find_element("css selector", ".film svg > path:last-child").get_attribute("d"))
    assert len(cursors) == 3
