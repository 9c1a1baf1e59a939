"""A Schemathesis check: what the schema allows is answered, or refused by a rule that the manual states."""

import re
from pathlib import Path

import schemathesis

from orderbound.fields.date_kinds import Weekdays
from orderbound.fields.kinds import Label
from orderbound.fields.list_kinds import PriceBreaks, Quantiles
from orderbound_api.options import EVERY_PARAMETER

MANUAL = (Path(__file__).parents[3] / "docs/api.md").read_text("utf-8")
STATED = set(re.findall(r"`(\w+)`", MANUAL.partition("\n## Errors")[2].partition("\n## ")[0]))
# A request that fits the schema gets none of these, except for text whose form no schema can state.
WRONG_TYPE = {"not_a_number", "not_a_flag", "not_a_list", "not_text", "not_an_item", "unknown_field", "unknown_choice"}
TEXT_KINDS = Label | PriceBreaks | Quantiles | Weekdays
FREE_TEXT = {name for name, kind in EVERY_PARAMETER.items() if isinstance(kind, TEXT_KINDS)}
OWN_RANGE = re.compile(r"must be (a whole number )?(from \S+ to|above 0 and (at most|below)) \S+, not")


@schemathesis.check
def stated_rules_only(context, response, case):
    if not case.meta.generation.mode.is_positive or "json" not in response.headers.get("content-type", [""])[0]:
        return
    reply = response.json()
    errors = reply.get("errors", []) + [row["error"] for row in reply.get("results", ()) if "error" in row]
    for error in errors:
        assert error["code"] in STATED, f"docs/api.md does not state {error['code']}"
        if case.media_type in (None, "application/json") and error["field"] not in FREE_TEXT:
            is_forbidden = error["code"] in WRONG_TYPE or OWN_RANGE.search(error["message"])
            assert not is_forbidden, f"the schema allows what is refused with: {error['message']}"
