"""Take the pictures of docs/first-week.md, from the sample, on a server of its own."""

import sys
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1] / "tests"))

from browsing import button, open_tab, order_of, visit  # noqa: E402
from support import program, serving  # noqa: E402


def take(page: Page, name: str, selector: str, height: int) -> None:
    expect(page.locator("#progress > div")).to_have_count(0)
    page.evaluate("scrollTo(0, 0); document.activeElement.blur()")
    page.mouse.move(0, 0)
    box = page.locator(selector).bounding_box()
    page.screenshot(path=HERE / f"{name}.png", clip=box | {"height": min(box["height"], height)})


with serving() as server, sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=program("chromium"), args=["--disable-background-networking"])
    with visit(browser, server.url, viewport={"width": 1180, "height": 1200}) as page:
        button(page, "Try it on a sample").click()
        page.get_by_role("region", name="Will run out").wait_for()
        take(page, "to-do", "body", 945)
        open_tab(page, "By item").get_by_role("button", name="COF-101").click()
        expect(page.locator("#why .chart svg")).to_have_count(2)
        take(page, "why", "#why", 1025)
        page.keyboard.press("Escape")
        open_tab(page, "Proof").locator(".verdict").wait_for()
        take(page, "proof", "#results > .card:last-child", 470)
        open_tab(page, "By supplier")
        order_of(page, "COF-101").fill("180")
        page.keyboard.press("Enter")
        page.get_by_text("Changed from").wait_for()
        take(page, "suppliers", "#results", 850)
