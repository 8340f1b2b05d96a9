"""The HTML report in Chromium, which opens only the local file."""

import os
import shutil
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.support.wait import WebDriverWait

pytestmark = pytest.mark.peer

EXAMPLES = Path(__file__).parents[3] / "examples"
FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"),
    *("--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--window-size=1440,900"),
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
        size = {"width": 1440, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        yield browser


class Page:
    def __init__(self, browser):
        self.browser = browser

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def one(self, selector):
        return self.browser.find_element("css selector", selector)

    def texts(self, selector):
        """From the top to the bottom, and in one go, since drawing replaces the elements."""
        script = """return [...document.querySelectorAll(arguments[0])]
            .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
            .map((each) => each.textContent)"""
        return self.browser.execute_script(script, selector)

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
    page.one(".row .label").click()
    assert page.one("#detail .bytes pre").text.startswith("INVITE sip:")
    assert not page.all("#detail .mismatch")
    page.one(".row.blamed .label").click()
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
    for _ in range(9):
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
    page.press("s", "integer: 4321")
    assert (page.one("#detail h3").text, page.one("#found").text) == ("integer: 4321", "1 of 2")


def test_ten_thousand_packets_of_two_thousand_calls(opened):
    source = """import from SIP all;
        testcase tc() runs on UserAgent {
          for (var integer i := 0; i < 2000; i := i + 1) { f_bye(f_establish("127.0.0.1:5062")) }
        }
        function f_phone() runs on UserAgent {
          var Request request;
          f_open(p_local := "127.0.0.1:5062");
          alt {
            [] sip.receive(mw_any_request(ACK_E)) { repeat }
            [] sip.receive(Request:?) -> value request { f_respond(request, 200); repeat }
          }
        }"""
    page = opened("a.ttcn", "--sut", "a.f_phone", source=source)
    assert "10,000 messages" in page.one("h2").text
    page.press("s", "ok to bye")
    page.one("#ladder").send_keys(Keys.HOME)
    page.one("#search").send_keys(Keys.SHIFT, Keys.ENTER)
    assert page.one("#found").text == "2,000 of 2,000"
    assert page.one(".row[aria-selected=true] .call").text == "2000"
    assert len(page.all("#diagram *")) < 2000


# Scrolls through the ladder, and says of each packet what keeps its label from being read.
LABELS = """
const box = document.getElementById("ladder"), seen = new Map();
for (let top = 0; top < box.scrollHeight; top += box.clientHeight - 60) {
  box.scrollTop = top;
  box.dispatchEvent(new Event("scroll"));
  const frame = box.getBoundingClientRect(), right = frame.left + box.clientWidth;
  for (const row of box.querySelectorAll(".row.packet")) {
    const label = row.querySelector(".label"), it = label.getBoundingClientRect();
    if (it.top < frame.top || it.bottom > Math.min(frame.bottom, innerHeight)) continue;
    const faults = {
      outside: it.left < frame.left || it.right > Math.min(right, innerWidth),
      // Only what is longer than the whole diagram may lose its middle.
      cut: [label, ...(it.width < 450 ? label.querySelectorAll("*") : [])].some(
        (each) => each.scrollWidth > each.clientWidth),
      covered: [it.left + 2, it.right - 2].some(
        (x) => !label.contains(document.elementFromPoint(x, it.top + 9))),
    };
    seen.set(row.id, Object.keys(faults).filter((each) => faults[each]).map(
      (each) => `${label.textContent} is ${each}`));
  }
}
const lanes = [...document.querySelectorAll("#lanes span")], frame = box.getBoundingClientRect();
const lost = lanes.filter((each) => each.getBoundingClientRect().right > frame.right);
return [seen.size, [...seen.values(), lost.map((each) => each.textContent)].flat()];
"""


@pytest.fixture(scope="module")
def ims_report(module_ttcn):
    options = ("--simulate", "-p", "px_fault=no_alert_info", "--html", "r.html")
    assert module_ttcn("run", str(EXAMPLES / "ims_ue"), *options).status == 1
    return (module_ttcn.folder / "r.html").as_uri()


@pytest.fixture
def ims(browser, ims_report):
    browser.get("about:blank")
    browser.get(ims_report)
    yield Page(browser)
    assert browser.get_log("browser") == []


@pytest.mark.parametrize("is_unfolded", [False, True])
def test_every_packets_label_is_inside_the_window(ims, browser, is_unfolded):
    script = "return data.ladders.map((each) => each.rows.filter((row) => row.bytes).length)"
    counts = browser.execute_script(script)
    assert sum(counts) > 500
    opening = """const [link, isUnfolded] = arguments;
        link.click();
        for (const button of isUnfolded ? document.querySelectorAll("#tools button") : []) {
          if (/^(Split|Unfold)/.test(button.textContent)) button.click();
        }"""
    for link, count in zip(ims.all("#cases a"), counts, strict=True):
        assert browser.execute_script(opening + LABELS, link, is_unfolded) == [count, []]


def test_the_lanes_with_packets_come_first_and_the_others_are_folded(ims):
    assert ims.texts("#lanes span") == ["mtc", "Media(3)", "127.0.0.1"]
    assert ims.texts(".row.blamed .words") == ["\N{HEAVY MULTIPLICATION X} 180 Ringing"]
    assert ims.texts(".row .words, .row .note")[-3] == "Step 9: 180 Ringing"
    assert not any("IPCAN" in each for each in ims.texts(".row"))
    ims.one("#internal").click()
    rails = sorted((each.location["x"], each.text) for each in ims.all("#lanes span"))
    assert [name for _, name in rails][2:] == ["127.0.0.1", "IPCAN(2)", "IP(1)", "system"]
    assert any("IPCAN" in each for each in ims.texts(".row"))
    assert ims.one("#detail h3").text == "180 Ringing"
    ims.one("#ports").click()
    assert "127.0.0.1:49155" in ims.texts("#lanes span")


def test_search_goes_through_bytes_and_folded_rows(ims):
    ims.press("s", "installkey")
    assert ims.one("#found").text == "1 of 2" and ims.one("#detail mark").text == "InstallKey"
    assert ims.texts(".row.matched .note")[0].startswith("mtc \N{RIGHTWARDS ARROW} IP(1): ")
    ims.one("#search").clear()
    ims.one("#search").send_keys("CSeq: 1 REGISTER")
    assert (ims.one("#found").text, ims.one("#detail h3").text) == ("2 of 2", "401 Unauthorized")
    ims.press(Keys.ENTER)
    assert (ims.one("#found").text, ims.one("#detail h3").text) == ("1 of 2", "REGISTER")
    ims.press("/(.*")
    assert ims.one("#found").text == "no match"


def test_a_failure_on_a_folded_lane_is_shown(opened):
    source = """import from SIP all;
        type port P message { inout integer }
        type component C extends UserAgent { port P p }
        function f() runs on C { log("waiting"); expect p.receive(1); expect p.receive(3) }
        testcase tc() runs on C {
          f_invite("127.0.0.1:5062");
          var C c := C.create("clerk"); connect(self:p, c:p); c.start(f());
          p.send(1); p.send(2); c.done;
        }"""
    page = opened("a.ttcn", source=source)
    assert page.texts("#lanes span") == ["mtc", "127.0.0.1:5062"]
    blamed, log, verdict = page.texts(".note")
    assert (blamed, log) == ("mtc \N{RIGHTWARDS ARROW} clerk(1): integer: 2", "clerk(1): waiting")
    assert verdict.startswith("clerk(1): fail")


def test_calls_have_a_colour_and_a_number_and_can_be_shown_alone(opened):
    page = opened("calls.ttcn", "--sut", "calls.f_phone")
    assert page.texts(".row .call") == [*"111122"]
    assert page.texts(".row .label")[:3] == [
        "INVITESDP",
        "180 Ringingto INVITE",
        "200 OKto INVITESDP",
    ]
    colours = [e.value_of_css_property("border-bottom-color") for e in page.all(".row .arrow")]
    assert len(set(colours[:4])) == 1 and len(set(colours)) == 3
    page.all("#calls button")[1].click()
    assert page.texts(".row .call") == [*"22"]


def test_the_time_since_the_last_message(opened):
    source = """type port P message { inout integer } type component C { port P p; timer t }
        testcase tc() runs on C {
          p.send(1); t.start(0.02); t.timeout; p.send(2); t.start(2.5); t.timeout; p.send(3)
        }"""
    page = opened("a.ttcn", "--loopback", source=source)
    assert page.texts(".gap") == ["+0 ms", "+20 ms", "+0 ms", "+2.50 s", "+0 ms"]


def test_a_finding_is_on_its_arrow_and_the_list_leads_to_it(opened, ttcn, browser):
    edit = "data.replace(b' 180 Ringing', b' 180 ' + b'R' * 300 + b'\\r\\nDate: x')"
    ttcn.write({"t.py": f"def tamper(data, theirs):\n    return [{edit}]"})
    page = opened("calls.ttcn", "--sut", "calls.f_phone", "-k", "tc_call", "--tamper", "t.py")
    rule, ladder = page.one(".row.breach .rule"), page.one("#ladder").rect
    assert rule.text == "! header-syntax"
    assert browser.execute_script(
        "const [e] = arguments; return e.scrollWidth <= e.clientWidth", rule
    )
    assert rule.rect["x"] + rule.rect["width"] < ladder["x"] + ladder["width"]
    page.one("#ladder").send_keys(Keys.END)
    assert not page.all("#detail .findings")
    page.one(".breaches li button").click()
    assert page.one("#detail .findings pre").text.startswith("the peer breaks header-syntax")


CONTRASTS = """
const style = getComputedStyle(document.documentElement);
const light = (name) => {
  const hex = style.getPropertyValue(name).trim().slice(1);
  const [r, g, b] = (hex.length === 3 ? hex.replace(/./g, "$&$&") : hex).match(/../g)
    .map((each) => ((parseInt(each, 16) / 255 + 0.055) / 1.055) ** 2.4);
  return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
};
return [0, 1, 2, 3, 4, 5].flatMap((call) => ["--card", "--chosen"].map((back) => {
  const ratio = light(`--call-${call}`) / light(back);
  return Math.max(ratio, 1 / ratio);
}));
"""


@pytest.mark.parametrize("scheme", ["dark", "light"])
def test_the_colours_of_calls_can_be_read(opened, browser, scheme):
    opened("verdicts.ttcn")
    features = [{"name": "prefers-color-scheme", "value": scheme}]
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    assert min(browser.execute_script(CONTRASTS)) >= 4.5  # WCAG 2, criterion 1.4.3


def test_hostile_text_stays_text(opened, browser):
    page = opened("hostile.ttcn", "--sut", "hostile.f_peer")
    shown = ""
    for row in page.all(".row"):
        row.click()
        shown += page.one("#detail").text
        assert not page.all("img, #injected")
    assert "</script><img src=x" in shown and '</code><b id="injected">' in shown
    assert "Subject: </script>" in shown and browser.title == "Test report: hostile"
