"""One sync from start to end: check the arguments, read, decide, write, and say what happened."""

import os
import signal
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from datetime import date, timedelta
from typing import Any, TypeVar

from tqdm import tqdm

from orderbound.answers.csv import write_safe_csv
from orderbound.fields.date_kinds import date_of
from orderbound.fields.vocabulary import vocabulary
from orderbound.problems import Notice, quoted, refusal, suggestion
from orderbound.sources.options import SalesOptions
from orderbound_api.erp import odoo, tryton
from orderbound_api.erp.changes import Change, plan_changes
from orderbound_api.erp.connection import Connection, ErpError, checked_address
from orderbound_api.erp.drafts import report as drafts_report
from orderbound_api.erp.drafts.orders import Line, plan_lines, read_supplier_terms
from orderbound_api.erp.drafts.replacing import Replacement, own_drafts
from orderbound_api.erp.lead_times import Past
from orderbound_api.erp.records import Erp
from orderbound_api.erp.report import summary, table_of
from orderbound_api.erp.writes import apply

_AIMS = ("service_level", "fill_rate", "annual_holding_rate", "underage_cost")
_HISTORY = timedelta(weeks=3 * 52 + 1)
_OPTIONS = vocabulary(SalesOptions)
_SOME_ITEMS_SKIPPED = 3
_Row = TypeVar("_Row", Change, Line)


def sync(arguments: Namespace, query: dict[str, Any]) -> int:
    """Returns the exit status."""
    if query.keys().isdisjoint(_AIMS):
        message = "give a target, such as --service-level 0.95 or --fill-rate 0.98; or --annual-holding-rate for costs"
        raise refusal("service_level", "missing", message)
    start, end = _day(query, "history_start"), _day(query, "history_end")
    _check_drafting(arguments)
    suppliers, of_suppliers = read_supplier_terms(arguments.suppliers) if arguments.suppliers else (None, ())
    with _connect(arguments) as erp:
        if arguments.draft_orders and arguments.write:
            erp.purchases.check_rights()
        # Today's sales are not yet complete.
        last = min(end or date.max, erp.today - timedelta(1))
        first = start or last - _HISTORY
        past = Past(erp.today, erp.purchases.past_orders(erp.today - _HISTORY), arguments.learn_lead_times, suppliers)
        # Every item is forecast whichever are chosen, since the catalogue informs each one's forecast.
        if arguments.draft_orders:
            statuses = _draft_orders(erp, arguments, first, last, query, past, of_suppliers)
        else:
            statuses = _set_levels(erp, arguments, first, last, query, past)
    if statuses & {"refused", "unknown"}:
        return 1
    return _SOME_ITEMS_SKIPPED if arguments.strict and "skipped" in statuses else 0


def _set_levels(erp: Erp, arguments: Namespace, first: date, last: date, query: dict[str, Any], past: Past) -> set[str]:
    changes, warnings = plan_changes(erp.read(first), first, last, erp.today, query, past)
    changes = _chosen(changes, arguments)
    try:
        if arguments.write:
            with _stoppable("rule"):
                apply(erp, tqdm(changes, "writing", unit=" items", delay=1, leave=False, disable=None))
    finally:
        print(*summary(changes, warnings, write=arguments.write), sep="\n", file=sys.stderr)
        write_safe_csv(table_of(changes), sys.stdout.buffer)
    return {change.status for change in changes}


def _draft_orders(
    erp: Erp,
    arguments: Namespace,
    first: date,
    last: date,
    query: dict[str, Any],
    past: Past,
    warnings: Sequence[Notice],
) -> set[str]:
    untouched, edited = own_drafts(erp.purchases)
    items = erp.read(first, {draft.id for draft in untouched})
    lines, of_orders = plan_lines(items, first, last, query, past, counts_drafts=erp.purchases.scheduler_counts_drafts)
    lines = _chosen(lines, arguments)
    if arguments.warehouse:
        chosen = {line.item.key.warehouse for line in lines}
        untouched, edited = ([one for one in drafts if one.warehouse in chosen] for drafts in (untouched, edited))
    replacement = Replacement(erp.purchases, lines, untouched, erp.today)
    try:
        if arguments.write:
            with _stoppable("draft"):
                replacement.write()
    finally:
        said = drafts_report.summary(lines, replacement, edited, (*warnings, *of_orders), write=arguments.write)
        print(*said, sep="\n", file=sys.stderr)
        write_safe_csv(drafts_report.table_of(lines), sys.stdout.buffer)
    return {line.status for line in lines}


def _check_drafting(arguments: Namespace) -> None:
    if arguments.suppliers and not arguments.draft_orders:
        raise refusal("suppliers", "conflict", "--suppliers serves only orders; add --draft-orders, or remove it")
    if arguments.draft_orders and (arguments.sku or arguments.existing_only):
        message = "a draft holds all of a supplier's items, so remove --sku and --existing-only; --warehouse may stay"
        raise refusal("draft_orders", "conflict", message)


@contextmanager
def _stoppable(record: str) -> Iterator[None]:
    # A scheduler that stops the job must get the same account as a person who presses Ctrl+C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        raise ErpError(f"stopped before every {record} was written") from None


def _day(query: Mapping[str, Any], name: str) -> date | None:
    return date_of(_OPTIONS[name].read(query[name])) if name in query else None


def _connect(arguments: Namespace) -> AbstractContextManager[Erp]:
    prefix = arguments.erp.upper()

    def optional(name: str) -> str | None:
        return getattr(arguments, name, None) or os.environ.get(f"{prefix}_{name.upper()}")

    def required(name: str) -> str:
        if value := optional(name):
            return value
        flag = f"give --{name}, or " if name in arguments else ""
        raise refusal(name, "missing", f"{name} is missing; {flag}set {prefix}_{name.upper()} in the environment")

    if arguments.page_size < 1:
        raise refusal("page_size", "out_of_range", "--page-size must be at least 1")
    address = checked_address(required("url"), allow_http=arguments.allow_http)
    connection = Connection(arguments.erp.title(), address, arguments.page_size)
    if arguments.erp == "odoo":
        return odoo.connect(connection, optional("database"), required("api_key").strip())
    return tryton.connect(connection, required("database"), required("user"), required("password"))


def _chosen(changes: list[_Row], arguments: Namespace) -> list[_Row]:
    for flag, label in (("warehouse", "location"), ("sku", "sku")):
        if wanted := getattr(arguments, flag):
            present = {getattr(change.item, label) for change in changes}
            for name in sorted(set(wanted) - present):
                remedy = suggestion(name, sorted(present)) if flag == "warehouse" and present else "check its code"
                raise refusal(flag, "unknown_choice", f"the {flag} {quoted(name)} has no sales and no rule; {remedy}")
            changes = [change for change in changes if getattr(change.item, label) in wanted]
    changes = [change for change in changes if change.item.rule or not arguments.existing_only]
    if not changes:
        remedy = "check the user's company and rights, and that the products are stocked and can be purchased"
        raise refusal(
            "items", "empty", f"no item has {'a rule' if arguments.existing_only else 'sales or a rule'}; {remedy}"
        )
    return sorted(changes, key=lambda change: (change.item.sku, change.item.location))
