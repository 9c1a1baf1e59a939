"""A batch from a JSON body."""

from typing import Any

from orderbound.decision import Batch, Decision
from orderbound.fields.items import Items, unknown_field
from orderbound.fields.limits import Limits
from orderbound.fields.vocabulary import REQUEST_WIDE, Vocabulary
from orderbound.problems import refusal
from orderbound.sources.json_body import parse_json
from orderbound.sources.keys import keys_of, warn_of_repeats


def json_batch(data: bytes, decision: Decision, limits: Limits) -> Batch:
    known = decision.fields
    other_keys = (*decision.settings, *(name for name in REQUEST_WIDE if name in known), *decision.tables)
    body = parse_json(data, limits)
    body = body if isinstance(body, dict) else {"items": body}
    records, defaults = body.pop("items", None), body.pop("defaults", None)
    if not isinstance(records, list):
        raise refusal("items", "not_a_list", 'items must be a list: {"items": [{"mean": 100, …}]}')
    if not isinstance(defaults, dict | None):
        raise refusal("defaults", "not_an_item", "defaults must be an object of fields")
    for name in body.keys() - other_keys:
        message = unknown_field(name, dict.fromkeys(("items", "defaults", *other_keys)))
        raise refusal(name, "unknown_field", f"{name} belongs in defaults" if name in known else message)
    limits.enforce("max_items", len(records), "the number of items", "items")
    # What is asked of the whole request may stand beside the items, or among the defaults.
    defaults = (defaults or {}) | {name: body[name] for name in body.keys() - decision.tables.keys()}
    asked = {name: defaults.pop(name) for name in decision.settings if name in defaults}
    items = Items.from_records(records, known).with_defaults(Items.one(defaults, known))
    tables = {
        name: _json_table(name, body[name], own, limits) for name, own in decision.tables.items() if body.get(name)
    }
    # Alone, an item may well be asked about twice. Where items share a budget or a total, it would count twice.
    warnings = warn_of_repeats(keys_of(items)) if decision.totals and "sku" in items else []
    return Batch(items, Items.one(asked, decision.settings), tables=tables, warnings=tuple(warnings))


def _json_table(name: str, records: Any, known: Vocabulary, limits: Limits) -> Items:
    if not isinstance(records, list):
        raise refusal(name, "not_a_list", f"{name} must be a list of objects")
    limits.enforce("max_items", len(records), f"the number of rows in {name}", name)
    return Items.from_records(records, known)
