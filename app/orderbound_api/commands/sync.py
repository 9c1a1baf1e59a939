"""`orderbound sync`: the arguments. The work is in orderbound_api.erp, which loads only when it runs."""

import argparse
from pathlib import Path
from typing import Any

from orderbound.fields.items import Items
from orderbound.fields.vocabulary import STOCKED_ITEM, vocabulary
from orderbound.sources.options import SalesOptions
from orderbound_api.commands.flags import add_field_flags, field_query

_POLICY = """service_level fill_rate annual_holding_rate underage_cost overage_cost shortage_penalty fixed_order_cost
    review_days lead_time_days lead_time_std_days lost_sales lot_size min_order method families pool season_length
    window period history_start history_end closed_weekdays closed_dates shelf_life_days issue waste_cost"""
_KNOWN = STOCKED_ITEM | vocabulary(SalesOptions)
FIELDS = {name: _KNOWN[name] for name in _POLICY.split()}
_SECRETS = {"odoo": "ODOO_API_KEY", "tryton": "TRYTON_PASSWORD"}


def add_parser(commands: Any) -> None:
    sync = commands.add_parser("sync", help="read an ERP's sales and stock, and set each item's minimum and maximum")
    erps = sync.add_subparsers(dest="erp", required=True)
    for name, secret in _SECRETS.items():
        prefix = name.upper()
        text = f"Show the levels that {name.title()}'s items should have. The secret comes from {secret}."
        erp = erps.add_parser(name, help=text, description=text, allow_abbrev=False)
        erp.add_argument("--url", help=f"the ERP's address; default: {prefix}_URL")
        erp.add_argument("--database", help=f"default: {prefix}_DATABASE")
        if name == "tryton":
            erp.add_argument("--user", help=f"default: {prefix}_USER")
        erp.add_argument("--write", action="store_true", help="store the levels or drafts; without it, nothing changes")
        erp.add_argument("--draft-orders", action="store_true", help="draft today's purchases, and set no levels")
        erp.add_argument("--suppliers", type=Path, metavar="FILE", help="the suppliers' terms, for --draft-orders")
        erp.add_argument(
            "--learn-lead-times", action="store_true", help="prefer the lead times of past receipts to stated ones"
        )
        erp.add_argument("--warehouse", action="append", metavar="CODE", help="only this warehouse; may be repeated")
        erp.add_argument("--sku", action="append", metavar="CODE", help="only this product; may be repeated")
        erp.add_argument("--existing-only", action="store_true", help="only the items that already have a rule")
        erp.add_argument("--strict", action="store_true", help="exit with 3 if any item is skipped")
        erp.add_argument("--page-size", type=int, default=2000, metavar="N", help="records a request; default: 2000")
        erp.add_argument("--allow-http", action="store_true", help="send the secret unencrypted to another machine")
        add_field_flags(erp, FIELDS, "the policy: give a target or costs (the ERP's own values come first)")


def run(arguments: argparse.Namespace) -> int:
    from orderbound_api.erp.sync import sync

    query = field_query(arguments, FIELDS)
    # A wrong value is refused before the ERP is read, which can take minutes.
    Items.one(query, FIELDS)
    return sync(arguments, query)
