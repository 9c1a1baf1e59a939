"""Tryton 8.0 with its stock_supply module, over JSON-RPC."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date

from orderbound_api.erp.connection import Connection, Row
from orderbound_api.erp.records import Erp, Item, Levels
from orderbound_api.erp.tryton.client import Client
from orderbound_api.erp.tryton.items import RULES, read_items
from orderbound_api.erp.tryton.purchases import Purchases
from orderbound_api.erp.tryton.stock import Stock


class Tryton:
    def __init__(self, client: Client) -> None:
        self.client, self.today = client, client.today
        self.stock = Stock(client)
        self.purchases = Purchases(self.stock)

    def read(self, since: date, replaced: Collection[int] | None = None) -> list[Item]:
        return read_items(self.stock, since, replaced)

    def write(self, item: Item, levels: Levels) -> None:
        values = {"min_quantity": levels.minimum, "target_quantity": levels.maximum}
        if item.rule:
            self.client.call(RULES, "write", [item.rule.id], values)
        else:
            self.client.call(RULES, "create", [self._identity(item) | values])

    def stored(self, item: Item) -> Levels | None:
        domain = [(name, "=", value) for name, value in self._identity(item).items()]
        rows = self.client.rows(RULES, "min_quantity target_quantity", *domain)
        return next((Levels(row["min_quantity"], row["target_quantity"]) for row in rows), None)

    def _identity(self, item: Item) -> Row:
        """The values that single out the item's order point."""
        product, warehouse = item.key
        return {"product": product, "location": warehouse, "company": self.client.company, "type": "purchase"}


@contextmanager
def connect(connection: Connection, database: str, user: str, password: str) -> Iterator[Erp]:
    with connection.client:
        client = Client(connection, database, user, password)
        try:
            yield Tryton(client)
        finally:
            client.log_out()
