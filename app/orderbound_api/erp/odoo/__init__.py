"""Odoo 19, over its JSON-2 API."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date

from orderbound_api.erp.connection import Connection
from orderbound_api.erp.odoo.client import Client
from orderbound_api.erp.odoo.items import read_items
from orderbound_api.erp.odoo.purchases import Purchases
from orderbound_api.erp.odoo.rules import Rules
from orderbound_api.erp.odoo.stock import Stock
from orderbound_api.erp.records import Erp, Item, Levels


class Odoo:
    def __init__(self, client: Client) -> None:
        self.today, self.stock = client.today, Stock(client)
        self.rules = Rules(self.stock)
        self.purchases = Purchases(self.stock, self.rules.precision)

    def read(self, since: date, replaced: Collection[int] | None = None) -> list[Item]:
        return read_items(self.stock, self.rules, since, replaced or ())

    def write(self, item: Item, levels: Levels) -> None:
        self.rules.write(item.key, levels)

    def stored(self, item: Item) -> Levels | None:
        return self.rules.stored(item.key)


@contextmanager
def connect(connection: Connection, database: str | None, key: str) -> Iterator[Erp]:
    with connection.client:
        yield Odoo(Client(connection, database, key))
