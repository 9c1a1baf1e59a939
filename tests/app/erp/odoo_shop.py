"""A real Odoo, filled and read through its API with none of the product's code."""

import contextlib
from datetime import date, timedelta

import httpx

from app.erp.odoo_server import odoo_server

RULES = "stock.warehouse.orderpoint"


@contextlib.contextmanager
def odoo_shop(database="empty"):
    with (
        odoo_server(database) as (url, key),
        httpx.Client(base_url=url, headers={"Authorization": f"bearer {key}"}, timeout=300, trust_env=False) as client,
    ):
        yield OdooShop(client, {"ODOO_DATABASE": "shop", "ODOO_API_KEY": key})


class OdooShop:
    name, secret_name, write_marks = "odoo", "ODOO_API_KEY", (b"orderpoint/write", b"orderpoint/create")

    def __init__(self, client, environment):
        self.client, self.url, self.environment = client, str(client.base_url), environment
        self.supplier, self.customer = (self.create("res.partner", name=name) for name in ("Mill", "Baker"))
        names = {"u": "unit", "dozen": "dozen", "kg": "kgm", "g": "gram"}
        self.units = {unit: self.known("uom", f"product_uom_{name}") for unit, name in names.items()}
        self.places = {name: self.known("stock", f"stock_location_{name}s") for name in ("supplier", "customer")}
        self.places["scrap"] = self.read("stock.location", "id", ("usage", "=", "inventory"))[0]["id"]
        self.codes, self.warehouses, self.products = {}, {}, {}
        for name in ("main", "north"):
            self.add_warehouse(name)

    def call(self, model, method, /, **arguments):
        reply = self.client.post(f"/json/2/{model}/{method}", json=arguments)
        assert reply.is_success, reply.text
        return reply.json()

    def create(self, model, /, **values):
        return self.call(model, "create", vals_list=[values])[0]

    def read(self, model, fields, *domain):
        return self.call(model, "search_read", domain=domain, fields=fields.split(), load=None)

    def known(self, module, name):
        return self.read("ir.model.data", "res_id", ("module", "=", module), ("name", "=", name))[0]["res_id"]

    def write(self, model, number, /, **values):
        self.call(model, "write", ids=[number], vals=values)

    def add_warehouse(self, name, **settings):
        code = self.codes[name] = name.upper()
        number = self.create("stock.warehouse", name=code, code=code)
        self.write("stock.warehouse", number, **settings)
        fields = "lot_stock_id view_location_id in_type_id out_type_id"
        (self.warehouses[name],) = self.read("stock.warehouse", fields, ("id", "=", number))
        self.places[name] = self.warehouses[name]["lot_stock_id"]
        return number

    def add_product(self, sku, unit="u", bought_in=None, lead_time=None, **terms):
        terms |= {"partner_id": self.supplier, "delay": lead_time, "product_uom_id": self.units[bought_in or unit]}
        sellers = [] if lead_time is None else [(0, 0, terms)]
        values = {"name": sku, "default_code": sku, "is_storable": True, "uom_id": self.units[unit]}
        values |= {"standard_price": 0 if lead_time is None else 2, "list_price": 5}
        self.products[sku] = self.create("product.product", seller_ids=sellers, **values)

    def set_shelf_life(self, sku, days):
        """Its lots are removed two days before they expire, and are past their best a day before that."""
        times = {"expiration_time": days + 2, "removal_time": 2, "use_time": 3}
        self.write("product.product", self.products[sku], tracking="lot", use_expiration_date=True, **times)

    def add_lot(self, sku, quantity, last_day):
        """Found in the main warehouse, in place of as much stock that had no lot."""
        product, expires = {"product_id": self.products[sku]}, f"{last_day + timedelta(2)} 23:59:59"
        lot = self.create("stock.lot", name=f"{sku} {last_day}", expiration_date=expires, **product)
        (plain,) = self.read(
            "stock.quant",
            "quantity",
            ("product_id", "=", self.products[sku]),
            ("location_id", "=", self.places["main"]),
            ("lot_id", "=", False),
        )
        self.write("stock.quant", plain["id"], quantity=plain["quantity"] - quantity)
        self.create("stock.quant", lot_id=lot, location_id=self.places["main"], quantity=quantity, **product)

    def template(self, sku):
        return self.read("product.product", "product_tmpl_id", ("id", "=", self.products[sku]))[0]["product_tmpl_id"]

    def add_price(self, sku, unit="u", **terms):
        line = {"product_tmpl_id": self.template(sku), "partner_id": self.supplier, "product_uom_id": self.units[unit]}
        return self.create("product.supplierinfo", **line | terms)

    def add_route(self, sku, route):
        self.write("product.product", self.products[sku], route_ids=[(4, route)])

    def remove_code(self, sku, name):
        self.write("product.product", self.products[sku], name=name, default_code=False)

    def archive(self, products):
        self.call("product.product", "action_archive", ids=products)

    def lines(self, lines, unit_field, **shared):
        return [
            (0, 0, shared | {"product_id": self.products[sku], "product_uom_qty": count, unit_field: self.units[unit]})
            for sku, count, unit in lines
        ]

    def move(self, source, target, day, lines, done=True, shipped=None, **more):
        ends = {"location_id": self.places[source], "location_dest_id": self.places[target]}
        kind = self.warehouses[source]["out_type_id"] if source in self.codes else self.warehouses[target]["in_type_id"]
        moves = self.lines(lines, "product_uom", date=f"{day} 12:00:00", **ends, **more)
        picking = self.create("stock.picking", picking_type_id=kind, move_ids=moves, **ends)
        self.call("stock.picking", "action_confirm", ids=[picking])
        if done:
            self.call("stock.move", "write", ids=self.validate(picking, shipped), vals={"date": f"{day} 12:00:00"})

    def validate(self, picking, shipped=None):
        """Ships all of it; or this much of each product in turn, with no backorder."""
        moves = self.read("stock.move", "product_uom_qty", ("picking_id", "=", picking))
        for move, quantity in zip(moves, shipped or [move["product_uom_qty"] for move in moves], strict=True):
            self.write("stock.move", move["id"], quantity=quantity, picked=bool(quantity))
        no_backorder = {"skip_backorder": True, "picking_ids_not_to_backorder": [picking]}
        self.call("stock.picking", "button_validate", ids=[picking], context=no_backorder)
        assert self.read("stock.picking", "state", ("id", "=", picking))[0]["state"] == "done"
        return [move["id"] for move in moves]

    def sell(self, warehouse, day, lines, done=True, shipped=None, **more):
        """The order is placed on that day, and delivered today."""
        lines = self.lines(lines, "product_uom_id", **more)
        values = {"warehouse_id": self.warehouses[warehouse]["id"], "order_line": lines}
        order = self.create("sale.order", partner_id=self.customer, **values)
        self.call("sale.order", "action_confirm", ids=[order])
        self.write("sale.order", order, date_order=f"{day} 12:00:00")
        if done:
            self.validate(self.read("stock.picking", "id", ("sale_id", "=", order))[0]["id"], shipped)
        return order

    def buy(self, warehouse, lines):
        """A request for quotation that a person makes."""
        each = {"product_uom_id": self.units["u"]}
        lines = [(0, 0, each | {"product_id": self.products[sku], "product_qty": count}) for sku, count in lines]
        receipt = self.warehouses[warehouse]["in_type_id"]
        return self.create("purchase.order", partner_id=self.supplier, picking_type_id=receipt, order_line=lines)

    def set_price_in_pounds(self, sku, price):
        self.write("product.supplierinfo", self.vendors_line(sku), price=price, currency_id=self.known("base", "GBP"))

    def add_tax(self, sku, percent):
        tax = self.create("account.tax", name=f"On {sku}", type_tax_use="purchase", amount=percent)
        self.write("product.product", self.products[sku], supplier_taxes_id=[(6, 0, [tax])])

    def remove_lead_time(self, sku):
        self.write("product.supplierinfo", self.vendors_line(sku), delay=0)

    def vendors_line(self, sku):
        return self.read("product.supplierinfo", "id", ("product_tmpl_id", "=", self.template(sku)))[0]["id"]

    def drafts(self):
        """The quantities in each request for quotation, in the products' own units."""
        skus, drafts = {number: sku for sku, number in self.products.items()}, {}
        for line in self.ours("purchase.order.line", "order_id state product_uom_qty"):
            if line["state"] == "draft":
                drafts.setdefault(line["order_id"], {})[skus[line["product_id"]]] = line["product_uom_qty"]
        return drafts

    def purchases(self):
        """Each one's state, and when it was last written."""
        return {row["id"]: (row["state"], row["write_date"]) for row in self.read("purchase.order", "state write_date")}

    def terms(self, order):
        """Of an order with one line: its count, unit, price and day, and the order's currency and total."""
        fields = "product_qty product_uom_id price_unit date_planned currency_id price_total"
        (line,) = self.read("purchase.order.line", fields, ("order_id", "=", order))
        count, unit, price, moment, currency, total = map(line.get, fields.split())
        (currency,) = self.call("res.currency", "read", ids=[currency], fields=["name"])
        return count, unit, price, date.fromisoformat(moment[:10]), currency["name"], total

    def add_note(self, order):
        self.call("purchase.order", "message_post", ids=[order], body="Ask for a discount")

    def send(self, order):
        self.call("purchase.order", "print_quotation", ids=[order])

    def edit(self, order, sku, quantity):
        (line,) = self.read(
            "purchase.order.line", "id", ("order_id", "=", order), ("product_id", "=", self.products[sku])
        )
        self.write("purchase.order.line", line["id"], product_qty=quantity)

    def confirm(self, order, day):
        self.call("purchase.order", "button_confirm", ids=[order])
        self.write("purchase.order", order, date_approve=f"{day} 12:00:00")

    def receive(self, order, day):
        (picking,) = self.read("purchase.order", "picking_ids", ("id", "=", order))[0]["picking_ids"]
        self.call("stock.move", "write", ids=self.validate(picking), vals={"date": f"{day} 12:00:00"})

    def add_rule(self, sku, warehouse, minimum, maximum, **more):
        place = {"product_id": self.products[sku], "warehouse_id": self.warehouses[warehouse]["id"]}
        return self.create(RULES, product_min_qty=minimum, product_max_qty=maximum, **place, **more)

    def ours(self, model, fields):
        return self.read(model, f"product_id {fields}", ("product_id", "in", list(self.products.values())))

    def key(self, product, warehouse):
        sku = next(sku for sku, number in self.products.items() if number == product)
        return sku, next(self.codes[name] for name, one in self.warehouses.items() if one["id"] == warehouse)

    def rules(self):
        """Each rule's levels, and when it was last written."""
        fields = ("product_min_qty", "product_max_qty", "write_date")
        rows = self.ours(RULES, " ".join(["warehouse_id", *fields]))
        return {self.key(row["product_id"], row["warehouse_id"]): tuple(map(row.get, fields)) for row in rows}

    def clear(self):
        orders = list({line["order_id"] for line in self.ours("purchase.order.line", "order_id")})
        self.call("purchase.order", "button_cancel", ids=orders)
        self.call("purchase.order", "unlink", ids=orders)
        ours = [("product_id", "in", list(self.products.values())), ("active", "in", (True, False))]
        self.call(RULES, "unlink", ids=self.call(RULES, "search", domain=ours))

    def schedule(self):
        """Run the scheduler, and give what it wants to buy, in each product's own unit."""
        self.call("ir.cron", "method_direct_trigger", ids=[self.known("stock", "ir_cron_scheduler_action")])
        warehouses = {rule["id"]: rule["warehouse_id"] for rule in self.ours(RULES, "warehouse_id")}
        lines = self.ours("purchase.order.line", "orderpoint_id product_uom_qty")
        return {
            self.key(line["product_id"], warehouses[line["orderpoint_id"]]): line["product_uom_qty"]
            for line in lines
            if line["orderpoint_id"]
        }
