"""What sync refuses before it reads anything, and what it says when the address is not an ERP's."""

import pytest

from app.erp.trade import POLICY, run
from orderbound import InputError
from orderbound_api.erp.connection import Connection, checked_address

ODOO = {"ODOO_API_KEY": "0a1b2c3d4e5f"}
TRYTON = {"TRYTON_DATABASE": "shop", "TRYTON_USER": "admin", "TRYTON_PASSWORD": "not shown"}


@pytest.mark.parametrize(("erp", "settings"), [("odoo", ODOO), ("tryton", TRYTON)])
def test_there_is_no_default_address_and_another_server_is_not_taken_for_the_erp(erp, settings, server):
    refused = run(erp, *POLICY, **settings)
    assert (refused.status, f"{erp.upper()}_URL" in refused.said) == (1, True)
    refused = run(erp, *POLICY, **settings, **{f"{erp.upper()}_URL": server.url})
    assert (refused.status, refused.out, "check the address" in refused.said) == (1, "", True)


@pytest.mark.parametrize(
    ("arguments", "settings", "remedy"),
    [
        (POLICY, {}, "set ODOO_API_KEY"),
        (POLICY, {"ODOO_API_KEY": "two\nlines"}, "only the letters and digits"),
        ((), ODOO, "--service-level"),
        (("--fill-rate", "98"), ODOO, "write 95% as 0.95"),
        ((*POLICY, "--history-start", "May"), ODOO, "history_start must be written as"),
        ((*POLICY, "--page-size", "0"), ODOO, "at least 1"),
        ((*POLICY, "--suppliers", "terms.csv"), ODOO, "add --draft-orders"),
        ((*POLICY, "--draft-orders", "--sku", "BOLT"), ODOO, "remove --sku"),
    ],
)
def test_a_wrong_argument_is_named(arguments, settings, remedy, server):
    refused = run("odoo", "--url", server.url, *arguments, **settings)
    assert (refused.status, remedy in refused.said) == (1, True), refused.said


@pytest.mark.parametrize(
    ("address", "remedy"),
    [
        ("http://erp.invalid", "--allow-http"),
        ("https://admin:hunter2@erp.invalid", "no user, password"),
        ("https://erp.invalid/?key=hunter2", "no user, password"),
        ("admin:hunter2@erp.invalid", "must start with"),
        ("https://admin:hunter2", "must start with"),
    ],
)
def test_an_unsafe_address_is_refused_and_not_repeated(address, remedy):
    """The check only reads the text. Nothing here opens a connection."""
    with pytest.raises(InputError, match=remedy) as caught:
        checked_address(address, allow_http=False)
    assert "hunter2" not in str(caught.value)


def test_an_erps_own_message_is_shown_without_secrets_or_control_characters(server):
    connection = Connection("Odoo", server.url, 1)
    connection.secrets.append("hunter2")
    with connection.client:
        assert connection.printable("no key hunter2\n\x1b[2J") == "no key … [2J"
