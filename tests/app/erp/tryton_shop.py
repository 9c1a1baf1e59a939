"""A real Tryton on loopback, filled and read through its API with none of the product's code."""

import base64
import contextlib
import shutil
import subprocess
from datetime import date, timedelta

import httpx

from support import ROOT, free_port, missing, wait_for

HOME = ROOT / ".venv/tryton"
PARTIES = ("supplier", "customer")


@contextlib.contextmanager
def tryton_shop(folder, database="empty"):
    if not (HOME / f"{database}.sqlite").exists():
        missing("Tryton is not installed; run bash .ci/setup/tryton.sh")
    shutil.copy(HOME / f"{database}.sqlite", folder / "shop.sqlite")
    address = f"127.0.0.1:{free_port()}"
    settings = {"TRYTOND_DATABASE__PATH": str(folder), "TRYTOND_WEB__LISTEN": address}
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen([HOME / "bin/trytond", "-d", "shop"], env=settings, stderr=log, cwd=folder) as process,
        httpx.Client(base_url=f"http://{address}", timeout=300, trust_env=False) as client,
    ):
        try:
            wait_for(lambda: client.options("/").is_success, 180)
            yield TrytonShop(client, (HOME / "password").read_text())
        finally:
            process.terminate()


def day_of(day):
    return {"__class__": "date", "year": day.year, "month": day.month, "day": day.day}


def amount(number):
    return {"__class__": "Decimal", "decimal": str(number)}


class TrytonShop:
    name, secret_name, write_marks = "tryton", "TRYTON_PASSWORD", (b"order_point.write", b"order_point.create")

    def __init__(self, client, password):
        self.client, self.url, self.context = client, str(client.base_url), {}
        self.environment = {"TRYTON_DATABASE": "shop", "TRYTON_USER": "admin", "TRYTON_PASSWORD": password}
        user, session, *_ = self.rpc("common.db.login", "admin", {"password": password})
        client.headers["Authorization"] = "Session " + base64.b64encode(f"admin:{user}:{session}".encode()).decode()
        self.currency = self.create("currency.currency", name="Euro", symbol="€", code="EUR")
        company = self.create("company.company", party=self.create("party.party", name="Shop"), currency=self.currency)
        self.call("res.user", "write", [user], {"companies": [["add", [company]]], "company": company})
        self.context = self.call("res.user", "get_preferences", True)
        self.company, self.party = company, self.create("party.party", name="Mill", addresses=[["create", [{}]]])
        self.address = self.find("party.address", party=self.party)
        self.units = {name: self.find("product.uom", symbol=name) for name in ("u", "kg", "g")}
        category = self.read("product.uom", "category", id=self.units["u"])[0]["category"]
        dozen = {"factor": 12, "rate": 0.083333333333, "rounding": 1, "digits": 0}
        self.units["dozen"] = self.create("product.uom", name="Dozen", symbol="dz", category=category, **dozen)
        self.places = {name: self.find("stock.location", type=name) for name in PARTIES}
        self.places["scrap"] = self.find("stock.location", type="lost_found")
        self.codes, self.warehouses, self.exits, self.products = {"main": "MAIN", "north": "NORTH"}, {}, {}, {}
        for name, code in self.codes.items():
            store = self.places[name] = self.create("stock.location", name=f"{name} store", type="storage")
            self.exits[name] = self.create("stock.location", name=f"{name} exit", type="storage")
            parts = {"input_location": store, "storage_location": store, "output_location": self.exits[name]}
            self.warehouses[name] = self.create("stock.location", name=name, code=code, type="warehouse", **parts)

    def rpc(self, method, *parameters):
        reply = self.client.post("/shop/rpc/", json={"id": 1, "method": method, "params": parameters})
        answer = reply.raise_for_status().json()
        if answer.get("error", [None])[0] == "UserWarning":
            self.call("res.user.warning", "skip", answer["error"][1][0], True)
            return self.rpc(method, *parameters)
        assert "error" not in answer, answer["error"]
        return answer["result"]

    def call(self, model, method, *arguments):
        return self.rpc(f"model.{model}.{method}", *arguments, self.context)

    def create(self, model, /, **values):
        return self.call(model, "create", [values])[0]

    def read(self, model, fields, /, **values):
        domain = [(name, "=", value) for name, value in values.items()]
        return self.call(model, "search_read", domain, 0, None, None, fields.split())

    def find(self, model, /, **values):
        return self.read(model, "id", **values)[0]["id"]

    def add_product(self, sku, unit="u", bought_in=None, lead_time=None):
        units = {"default_uom": self.units[unit], "purchase_uom": self.units[bought_in or unit]}
        template = self.create(
            "product.template", name=sku, type="goods", purchasable=True, list_price=amount(5), **units
        )
        cost = amount(0 if lead_time is None else 2)
        self.products[sku] = self.create("product.product", template=template, suffix_code=sku, cost_price=cost)
        if lead_time is not None:
            days = {"__class__": "timedelta", "seconds": lead_time * 86_400}
            terms = {"party": self.party, "lead_time": days, "currency": self.currency, "company": self.company}
            self.create("purchase.product_supplier", template=template, **terms)

    def set_shelf_life(self, sku, days):
        """Its lots leave the forecast two days before their date, which is itself a day of sale."""
        self.call(
            "stock.configuration", "write", [1], {"shelf_life_delay": {"__class__": "timedelta", "seconds": 2 * 86_400}}
        )
        life = {"shelf_life_state": "optional", "shelf_life_time": days + 1}
        self.call("product.template", "write", [self.template(sku)], life)

    def add_lot(self, sku, quantity, last_day):
        """Found in the main warehouse, in place of as much stock that had no lot."""
        product, ends = {"product": self.products[sku]}, day_of(last_day + timedelta(2))
        lot = self.create("stock.lot", number=f"{sku} {last_day}", shelf_life_expiration_date=ends, **product)
        both = product | {"quantity": quantity, "unit": self.units["u"], "company": self.company}
        for source, target, more in (("scrap", "main", {"lot": lot}), ("main", "scrap", {})):
            ends = {"from_location": self.places[source], "to_location": self.places[target]}
            shipment = self.create("stock.shipment.internal", moves=[["create", [both | ends | more]]], **ends)
            for step in ("wait", "assign_force", "do"):
                self.call("stock.shipment.internal", step, [shipment])

    def remove_code(self, sku, name):
        (product,) = self.read("product.product", "template", id=self.products[sku])
        self.call("product.template", "write", [product["template"]], {"name": name})
        self.call("product.product", "write", [product["id"]], {"suffix_code": None})

    def archive(self, products):
        self.call("product.product", "write", products, {"active": False})

    def move(self, source, target, day, lines, done=True, planned=None):
        when = {"effective_date" if done else "planned_date": day_of(day), "company": self.company}
        when |= {"planned_date": day_of(planned)} if planned else {}
        origin = self.exits[source] if target == "customer" else self.places[source]
        ends = {"from_location": origin, "to_location": self.places[target]}
        price = {"unit_price": amount(1), "currency": self.currency} if {source, target} & set(PARTIES) else {}
        moves = [
            when | ends | price | {"product": self.products[sku], "quantity": quantity, "unit": self.units[unit]}
            for sku, quantity, unit in lines
        ]
        if source in PARTIES:
            model, numbers, steps = "stock.move", self.call("stock.move", "create", moves), ["do"]
        else:
            model, header, steps = self.shipment(source, target, ends, day_of(day))
            numbers = [self.create(model, moves=[["create", moves]], **when, **header)]
            self.call(model, "wait", numbers)
        for step in steps if done else ():
            self.call(model, step, numbers)

    def shipment(self, source, target, ends, day):
        """Goods leave a warehouse only in a shipment: its model, its own fields, and the steps that finish it."""
        if target == "customer":
            header = {"customer": self.party, "delivery_address": self.address, "warehouse": self.warehouses[source]}
            header |= {"warehouse_storage": self.places[source], "warehouse_output": self.exits[source]}
            return "stock.shipment.out", header, ["assign_force", "pick", "pack", "do"]
        if target == "supplier":
            header = ends | {"supplier": self.party, "delivery_address": self.address}
            return "stock.shipment.in.return", header, ["assign_force", "do"]
        if target == "scrap":
            return "stock.shipment.internal", ends, ["assign_force", "do"]
        return "stock.shipment.internal", ends | {"effective_start_date": day}, ["assign_force", "pack", "ship", "do"]

    def sell(self, warehouse, day, lines, done=True):
        self.move(warehouse, "customer", day, lines, done)

    def set_price_in_pounds(self, sku, price):
        """Tryton buys in the supplier's currency, so the product gets a supplier of its own."""
        pound, line = self.create("currency.currency", name="Pound", symbol="£", code="GBP"), self.suppliers_line(sku)
        party = self.create("party.party", name="Potter", addresses=[["create", [{}]]], supplier_currency=pound)
        prices = [["create", [{"quantity": 0, "unit_price": amount(price)}]]]
        self.call("purchase.product_supplier", "write", [line], {"party": party, "currency": pound, "prices": prices})

    def add_tax(self, sku, percent):
        kind = self.create("account.account.type", name="Tax", statement="balance", company=self.company)
        account = self.create("account.account", name="Tax", type=kind, company=self.company)
        accounts = {"invoice_account": account, "credit_note_account": account}
        tax = self.create(
            "account.tax", name=sku, description=sku, type="percentage", rate=amount(percent / 100), **accounts
        )
        category = self.create("product.category", name=sku, accounting=True, supplier_taxes=[["add", [tax]]])
        self.call("product.template", "write", [self.template(sku)], {"account_category": category})

    def template(self, sku):
        return self.read("product.product", "template", id=self.products[sku])[0]["template"]

    def remove_lead_time(self, sku):
        self.call("purchase.product_supplier", "write", [self.suppliers_line(sku)], {"lead_time": None})

    def suppliers_line(self, sku):
        return self.find("purchase.product_supplier", template=self.template(sku))

    def buy(self, warehouse, lines):
        """A draft that a person makes."""
        each = {"unit": self.units["u"], "unit_price": amount(2)}
        rows = [each | {"product": self.products[sku], "quantity": count} for sku, count in lines]
        header = {"party": self.party, "invoice_address": self.address, "warehouse": self.warehouses[warehouse]}
        return self.create("purchase.purchase", currency=self.currency, lines=[["create", rows]], **header)

    def drafts(self):
        """The quantities in each draft purchase, in the products' own units."""
        fields, drafts = "purchase product.code product.default_uom.factor quantity unit.factor", {}
        for line in self.read("purchase.line", fields, **{"purchase.state": "draft"}):
            size = line["unit."]["factor"] / line["product."]["default_uom."]["factor"]
            drafts.setdefault(line["purchase"], {})[line["product."]["code"]] = line["quantity"] * size
        return drafts

    def purchases(self):
        """Each one's state, and when it was last written."""
        rows = self.read("purchase.purchase", "state write_date")
        return {row["id"]: (row["state"], row["write_date"]) for row in rows}

    def terms(self, purchase):
        """Of a purchase with one line: its count, unit, price and day, and the purchase's currency and total."""
        fields = "quantity unit unit_price delivery_date currency.code purchase.total_amount"
        (line,) = self.read("purchase.line", fields, purchase=purchase)
        price, total = (float(one["decimal"]) for one in (line["unit_price"], line["purchase."]["total_amount"]))
        day = date(*(line["delivery_date"][part] for part in ("year", "month", "day")))
        return line["quantity"], line["unit"], price, day, line["currency."]["code"], total

    def add_note(self, purchase):
        self.create("ir.note", resource=f"purchase.purchase,{purchase}", message="Ask for a discount")

    def send(self, purchase):
        self.call("purchase.purchase", "quote", [purchase])

    def edit(self, purchase, sku, quantity):
        line = self.find("purchase.line", purchase=purchase, product=self.products[sku])
        self.call("purchase.line", "write", [line], {"quantity": quantity})

    def confirm(self, purchase, day):
        """The shop has no accounts, so no invoice is made."""
        self.call("purchase.purchase", "write", [purchase], {"purchase_date": day_of(day), "invoice_method": "manual"})
        if self.purchases()[purchase][0] == "draft":
            self.send(purchase)
        for step in ("confirm", "process"):
            self.call("purchase.purchase", step, [purchase])

    def receive(self, purchase, day):
        moves = self.call("stock.move", "search", [("purchase", "=", purchase)])
        self.call("stock.move", "write", moves, {"effective_date": day_of(day)})
        self.call("stock.move", "do", moves)

    def add_rule(self, sku, warehouse, minimum, maximum):
        place = {"product": self.products[sku], "location": self.warehouses[warehouse], "company": self.company}
        self.create("stock.order_point", min_quantity=minimum, target_quantity=maximum, **place)

    def rules(self):
        """Each rule's levels, and when it was last written."""
        rows = self.read("stock.order_point", "product.code location.code min_quantity target_quantity write_date")
        return {
            (row["product."]["code"], row["location."]["code"]): (
                row["min_quantity"],
                row["target_quantity"],
                row["write_date"],
            )
            for row in rows
        }

    def clear(self):
        unconfirmed = self.call("purchase.purchase", "search", [("state", "in", ("draft", "quotation"))])
        self.call("purchase.purchase", "cancel", unconfirmed)
        for model, domain in (("purchase.request", [("purchase_line", "=", None)]), ("stock.order_point", [])):
            self.call(model, "delete", self.call(model, "search", domain))

    def accept_requests(self):
        """Make draft purchases of the scheduler's requests, as a person would."""
        category = self.create("product.category", name="Goods", accounting=True)
        self.call("product.template", "write", [*map(self.template, self.products)], {"account_category": category})
        requests = self.call("purchase.request", "search", [("purchase_line", "=", None)])
        context = self.context | {"active_model": "purchase.request", "active_ids": requests, "active_id": requests[0]}
        session, start, _ = self.rpc("wizard.purchase.request.create_purchase.create", context)
        answers = {"ask_party": {"party": None, "company": None}}
        self.rpc("wizard.purchase.request.create_purchase.execute", session, answers, start, context)

    def schedule(self):
        """Run the scheduler, and give what it wants to buy, in each product's own unit."""
        session, *_ = self.rpc("wizard.stock.supply.create", self.context)
        self.rpc("wizard.stock.supply.execute", session, {"start": {"warehouses": []}}, "create_", self.context)
        fields = "product.code warehouse.code quantity unit.factor computed_unit.factor"
        rows = self.read("purchase.request", fields, purchase_line=None)
        return {
            (row["product."]["code"], row["warehouse."]["code"]): (
                row["quantity"] * row["unit."]["factor"] / row["computed_unit."]["factor"]
            )
            for row in rows
        }
