"""Put today's drafts in the place of sync's earlier ones, and leave alone any that a person has touched.

A draft's mark holds two digests: of what sync asked for, and of what the ERP then stored. So sync keeps no state.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from orderbound import Notice
from orderbound_api.erp.connection import ErpError, RefusedError, UnavailableError
from orderbound_api.erp.drafts.orders import Line, Status
from orderbound_api.erp.records import OWN_DRAFT, Draft, DraftLine, Purchases


def own_drafts(purchases: Purchases) -> tuple[list[Draft], list[Draft]]:
    """Those that are as sync left them, and the others."""
    drafts = purchases.drafts(OWN_DRAFT)
    untouched = [draft for draft in drafts if draft.mark.endswith(_seal(draft))]
    return untouched, [draft for draft in drafts if draft not in untouched]


@dataclass(frozen=True)
class Order:
    lines: list[Line]
    mark: str

    @property
    def asked(self) -> list[DraftLine]:
        return [DraftLine(line.item, line.quantity, line.due) for line in self.lines if line.due]

    def set(self, status: Status, draft: str | None = None, error: Notice | None = None) -> None:
        for line in self.lines:
            line.status, line.draft, line.error = status, draft, error


class Replacement:
    def __init__(self, purchases: Purchases, lines: Sequence[Line], earlier: Sequence[Draft], today: date) -> None:
        self.purchases, self.outdated = purchases, list(earlier)
        self.removed: list[Draft] = []
        self.orders: list[Order] = []
        groups = defaultdict(list)
        for line in lines:
            if line.quantity:
                groups[line.item.supply.party, line.item.supply.currency, line.item.key.warehouse].append(line)
        for group, own in groups.items():
            # The day is part of it, since yesterday's draft has yesterday's prices.
            asked = [str(today), group, [(line.item.key, line.quantity, str(line.due)) for line in own]]
            self.orders.append(order := Order(own, f"{OWN_DRAFT} {_digest(asked)}"))
            if same := next((draft for draft in self.outdated if draft.mark.startswith(order.mark)), None):
                self.outdated.remove(same)
                order.set("unchanged", same.name)

    def write(self) -> None:
        """Every old draft goes before any new one comes, so nothing is drafted twice wherever this stops."""
        for draft in self.outdated:
            if self.purchases.drafts(OWN_DRAFT, draft.id) != [draft]:
                raise ErpError(f"someone has just changed {draft.name}, so nothing new was drafted; run this again")
            self.purchases.remove(draft)
            self.removed.append(draft)
        for order in self.orders:
            if order.lines[0].status == "to_draft":
                self._create(order)

    def _create(self, order: Order) -> None:
        order.set("unknown")
        try:
            number = self.purchases.create(order.asked, order.mark)
        except UnavailableError:
            order.set("to_draft")
            raise
        except RefusedError as error:
            order.set("refused", error=Notice("refused", str(error)))
            return
        # Until it is sealed, a draft counts as edited: a later run keeps it, and takes it as on order.
        for draft in self.purchases.drafts(order.mark, number):
            order.set("drafted", draft.name)
            self.purchases.mark(draft, order.mark + _seal(draft))


def _seal(draft: Draft) -> str:
    return f"-{_digest(draft.contents)}"


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:10]
