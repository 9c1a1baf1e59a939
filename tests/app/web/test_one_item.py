import re
import subprocess

import pytest
from playwright.sync_api import expect

from browsing import button, enter, field, figure, tab_to, visit
from support import ITEM, ONE, answered, program

pytestmark = pytest.mark.slow


@pytest.fixture
def page(browser, server):
    with visit(browser, server.url, "#item") as opened:
        expect(order(opened)).to_have_text("131.95")
        yield opened


def order(page):
    return page.locator("#item-result:not([inert]) #order")


def test_by_keyboard_with_its_address_and_curl_line(page):
    tab_to(page, field(page, "Average demand"))
    page.keyboard.type("200")
    page.keyboard.press("Tab")
    page.keyboard.type("60\n")
    expect(order(page)).to_have_text("263.91")
    expect(page.locator("#cost-chart")).to_contain_text("Recommended: 263.91")
    line = page.locator("#curl").text_content().replace("curl", f"{program('curl')} -s --noproxy '*'")
    assert '"order_quantity":263.907' in subprocess.check_output(line, shell=True, text=True)
    page.reload()
    expect(order(page)).to_have_text("263.91")


def test_the_guarantee_is_one_sentence_with_the_statistics_a_click_away(page):
    sentence = "On average, at least 96.0% of demand is served and shortages and leftovers cost at most 71.90."
    expect(page.locator("#guarantee")).to_have_text(sentence)
    expect(page.locator("#assumptions")).to_be_hidden()
    page.get_by_text("The statistics").click()
    expect(page.get_by_text("the cost is at most 91.33")).to_be_visible()
    enter(page, "Largest demand", "140")
    expect(page.locator("#assumptions")).to_contain_text("never passes 140")
    expect(page.locator("#rules")).to_contain_text("with no largest demand")


def test_the_rules_are_costed_alike_and_the_recommended_one_is_marked(page):
    expect(page.locator("#rules tr", has_text="Recommended")).to_contain_text("131.95")
    recommended, normal = (
        figure(page.locator("#rules tr", has_text=name).locator("td").last.text_content())
        for name in ("Recommended", "Normal rule")
    )
    assert recommended < normal


def test_an_error_names_the_label_beside_its_field_and_hides_the_old_order(page):
    field(page, "Largest demand").fill("105")
    error = page.locator("label:has([name=demand_max]) .error")
    expect(error).to_contain_text("at least 109, or lower the standard deviation to 22.36")
    expect(page.locator("#order")).to_be_hidden()


def test_a_message_marks_the_field_at_fault_and_speaks_only_of_the_form(page):
    for label, typed in (
        ("Average demand", "-5"),
        ("Average demand", "0"),
        ("Average demand", ""),
        ("Average demand", "9" * 20),
        ("Standard deviation", ""),
        ("Standard deviation", "-1"),
        ("Unit cost", "0"),
        ("Price", ""),
        ("Value of a leftover", "1"),
        ("Largest demand", "50"),
        ("Pack size", "-2"),
    ):
        before = field(page, label).input_value()
        enter(page, label, typed)
        expect(field(page, label)).to_have_attribute("aria-invalid", "true")
        said = " ".join(page.locator("#item-screen .error:visible").all_inner_texts())
        assert not re.search(r"inf\b|e\+|\b(mad|kappa|variance|cv|history|std)\b|_|\[", said, re.IGNORECASE), said
        enter(page, label, before)
        expect(order(page)).to_have_text("131.95")


def test_a_typing_error_is_still_one_after_a_reload(page):
    enter(page, "Average demand", "25o")
    page.reload()
    expect(field(page, "Average demand")).to_have_value("25o")
    expect(field(page, "Average demand")).to_have_attribute("aria-invalid", "true")
    expect(order(page)).to_be_hidden()


def test_a_price_below_cost_is_marked_and_promises_nothing(page):
    field(page, "Unit cost").fill("4")
    enter(page, "Price", "3")
    expect(field(page, "Price")).to_have_attribute("aria-invalid", "true")
    expect(order(page)).to_have_text("0")
    expect(page.locator("#guarantee")).to_be_hidden()
    expect(page.locator("#cost-chart svg")).to_have_count(0)


def test_a_slow_mover_is_offered_a_target_and_whole_units(page, client):
    page.goto("./?mean=0.4&std=1.1&unit_cost=30&price=55")
    expect(order(page)).to_have_text("0")
    assert not re.search(r"\bcv\b|envelope", page.locator("#item-notices").inner_text())
    button(page, "Serve 95% of demand").click()
    button(page, "Order whole units").click()
    expected = answered(client.get(ONE, params={"mean": 0.4, "std": 1.1, "fill_rate": 0.95, "pack_size": 1}))
    expect(order(page)).to_have_text(f"{expected['order_quantity']:.0f}")


def test_numbers_are_taken_as_people_type_them(page):
    field(page, "Aim").select_option("Seldom run out")
    for label, typed, understood in (
        ("Average demand", "1 200", "mean=1200&"),
        ("Average demand", "1,300", "mean=1300&"),
        ("Average demand", "1.400,5", "mean=1400.5&"),
        ("Unit cost", "$4", "unit_cost=4&"),
        ("Unit cost", "4,50 €", "unit_cost=4.5&"),
        ("Chance of not running out", "0,95", "service_level=0.95#"),
        ("Chance of not running out", "97.5%", "service_level=0.975#"),
        ("Chance of not running out", "90", "service_level=0.9#"),
    ):
        enter(page, label, typed)
        assert understood in page.url
    for label, typed in (("Price", "1.2.3"), ("Unit cost", "four"), ("Chance of not running out", "100%")):
        enter(page, label, typed)
        expect(field(page, label)).to_have_attribute("aria-invalid", "true")


def test_a_german_browser_reads_and_writes_its_own_numbers(browser, server):
    with visit(browser, server.url, "?mean=100&std=30&unit_cost=1.125&price=11.25", locale="de-DE") as page:
        expect(order(page)).to_have_text("131,95")
        enter(page, "Average demand", "1.200")
        assert "mean=1200&std=30&unit_cost=1.125&" in page.url


def test_nothing_in_the_address_is_dropped(page, client):
    given = ITEM | {"service_level": 0.99, "on_hand": 40}
    page.goto("./?" + "&".join(f"{name}={value}" for name, value in given.items()))
    expected = answered(client.get(ONE, params=given))["order_quantity"]
    expect(order(page)).to_have_text(f"{round(expected, 2):g}")
    expect(field(page, "Chance of not running out")).to_have_value("99%")
    button(page, "Remove In stock").click()
    expect(order(page)).to_have_text(f"{round(expected + 40, 2):g}")


def test_an_old_order_never_stands_beside_new_inputs(page):
    held = []
    page.route("**/v1/compare*", lambda route: held.append(route), times=1)
    with page.expect_request("**/v1/compare*"):
        field(page, "Average demand").fill("200")
    expect(order(page)).to_have_count(0)
    expect(page.locator("#item-waiting")).to_have_text("Working out the order…")
    enter(page, "Standard deviation", "60")
    expect(order(page)).to_have_text("263.91")

    page.goto("./healthz")
    page.go_back()
    expect(field(page, "Average demand")).to_have_value("200")
    expect(order(page)).to_have_text("263.91")
