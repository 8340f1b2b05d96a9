"""The HTML report in Chromium, which opens only the local file."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.support.wait import WebDriverWait

pytestmark = pytest.mark.peer

FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"),
    *("--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--window-size=1360,900"),
)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    assert chromium and driver, "install the Debian packages chromium and chromium-driver"
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in (*FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('chromium')}"):
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


class Page:
    def __init__(self, browser):
        self.browser = browser

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def one(self, selector):
        return self.browser.find_element("css selector", selector)

    def press(self, *keys):
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    @property
    def listed(self):
        return [each.text.split()[0] for each in self.all("#cases li:not([hidden]) .name")]


@pytest.fixture
def opened(browser, reported):
    def open_page(*arguments, **options):
        browser.get((reported(*arguments, **options).folder / "r.html").as_uri())
        return Page(browser)

    yield open_page
    assert browser.get_log("browser") == []


def test_a_click_on_the_failing_message_shows_its_mismatch(opened):
    page = opened("calls.ttcn", "--sut", "calls.f_phone")
    assert page.one("article.shown h2").text.startswith("calls.tc_call_waiting")
    page.one(".row .arrow").click()
    assert page.one("#detail .bytes pre").text.startswith("INVITE sip:")
    assert not page.all("#detail .mismatch")
    page.one(".row.blamed .arrow").click()
    assert page.one("#detail .mismatch pre").text == (
        "Alert-Info: expected <urn:alert:service:call-waiting>, but the header is absent"
    )
    assert page.one("#detail .mismatch .source").text.startswith(
        "calls.ttcn:16\nexpect sip.receive"
    )
    assert page.one("#detail .bytes pre").text.startswith("SIP/2.0 180 Ringing")
    assert "statusCode := 180" in page.one("#detail .value pre").text


def test_the_summary_is_filtered_by_verdict_and_by_text(opened):
    page = opened("verdicts.ttcn")
    assert len(page.listed) == 6
    page.one(".chips .fail").click()
    page.one(".chips .inconc").click()
    assert page.listed == ["tc_fail", "tc_inconc"]
    page.press("/", "Too LATE")
    assert page.listed == ["tc_inconc"]
    page.press("x")
    assert page.listed == [] and page.one("#nothing").is_displayed()


def test_the_keyboard_alone_will_do(opened):
    page = opened("calls.ttcn", "--sut", "calls.f_phone")
    page.press("/", Keys.TAB, Keys.ENTER)
    assert page.one("article.shown h2").text.split()[0] == "calls.tc_call"
    page.press(Keys.DOWN, Keys.DOWN)
    assert page.one("article.shown h2").text.split()[0] == "calls.tc_in_library"
    for _ in range(5):
        if page.browser.switch_to.active_element != page.one("#ladder"):
            page.press(Keys.TAB)
    page.press(Keys.HOME, Keys.DOWN)
    assert page.one("#detail h3").text == "180 Ringing"


def test_light_and_dark(opened, browser):
    page, brightness = opened("verdicts.ttcn"), {}
    for scheme in ("dark", "light"):
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
        colours = (page.one("body").value_of_css_property(e) for e in ("color", "background-color"))
        brightness[scheme] = [int(each.split(",")[1]) for each in colours]
    assert brightness["light"][0] < 60 < 200 < brightness["light"][1]
    assert brightness["dark"][1] < 60 < 200 < brightness["dark"][0]


def test_ten_thousand_messages(opened, browser):
    source = """type port P message { inout integer } type component C { port P p }
        testcase tc() runs on C {
          for (var integer i := 0; i < 5000; i := i + 1) { p.send(i); p.receive(i) }
        }"""
    page = opened("a.ttcn", "--loopback", source=source)
    assert "10,000 messages" in page.one("h2").text
    page.one("#ladder").send_keys(Keys.END)
    assert page.one("#detail h3").text == "integer: 4999"
    browser.execute_script("arguments[0].scrollTop /= 2", page.one("#ladder"))
    WebDriverWait(browser, 120).until(lambda _: page.all("#step-5000"))[0].click()
    assert page.one("#detail h3").text == "integer: 2500"
    assert len(page.all(".row")) < 300


def test_hostile_text_stays_text(opened, browser):
    page = opened("hostile.ttcn", "--sut", "hostile.f_peer")
    shown = ""
    for row in page.all(".row"):
        row.click()
        shown += page.one("#detail").text
        assert not page.all("img, #injected")
    assert "</script><img src=x" in shown and '</code><b id="injected">' in shown
    assert "Subject: </script>" in shown and browser.title == "Test report: hostile"
