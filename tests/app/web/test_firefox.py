"""The week's ordering in Firefox. Playwright drives only its own build of that, so this uses Selenium."""

import pytest
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import Keys
from selenium.webdriver.support.wait import WebDriverWait

from browsing import SAMPLE, sheets_of
from support import ROOT, answered, program, wait_for

pytestmark = pytest.mark.slow

FILES = {part: SAMPLE / f"{part}.csv" for part in ("sales", "items", "open_orders", "suppliers", "events")}


@pytest.fixture
def firefox(tmp_path):
    options = webdriver.FirefoxOptions()
    options.binary_location = program("firefox-esr", "firefox")
    options.add_argument("-headless")
    options.set_preference("browser.download.folderList", 2)
    options.set_preference("browser.download.dir", str(tmp_path))
    service = webdriver.FirefoxService(program("geckodriver", str(ROOT / ".venv/gecko/bin/geckodriver")))
    with webdriver.Firefox(options, service) as driver:
        driver.implicitly_wait(60)
        yield driver


def test_files_in_a_change_a_reload_a_workbook_and_the_proof(firefox, server, tmp_path):
    def find(selector):
        return firefox.find_element("css selector", selector)

    def see(selector, text):
        waiting = WebDriverWait(firefox, 60, ignored_exceptions=[StaleElementReferenceException])
        waiting.until(lambda _: text in find(selector).text, f"{selector} never says {text}")

    files = {part: path.read_bytes() for part, path in FILES.items()}
    reply = answered(server.client.post("/v1/purchase-orders?fill_rate=0.95&review_days=7", files=files))
    firefox.get(server.url)
    find("#any-files").send_keys("\n".join(map(str, FILES.values())))
    see("#totals", f"{reply['order_value']:,.2f}")
    see("#attention-panel", "Will run out")

    find("#suppliers-tab").click()
    quantity = find("#suppliers-panel [aria-label='Order of COF-101']")
    quantity.click()
    quantity.send_keys("600", Keys.ENTER)
    see("#notices", "You have changed")
    firefox.refresh()
    find("#suppliers-panel .tools button").click()
    saved = tmp_path / "purchase-orders.xlsx"
    wait_for(lambda: saved.exists() and saved.stat().st_size and not [*tmp_path.glob("*.part")])
    assert ("COF-101", "House blend beans 1 kg", 600) in [row[:3] for row in sheets_of(saved.read_bytes())["All lines"]]

    find("#proof-tab").click()
    see("#proof-panel", "Your aim was met")
