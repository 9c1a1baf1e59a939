"""Today's orders by supplier, within each supplier's rules."""

from typing import Unpack

from orderbound.decision import Decision
from orderbound.fields import vocabulary as words
from orderbound.fields.tables import STOCK_TABLES
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.library.tables import Table
from orderbound.optimize.stock_plan.planning import SETTINGS
from orderbound.optimize.stock_plan.records import Basis
from orderbound.optimize.supplier_orders.orders import order_by_supplier
from orderbound.optimize.supplier_orders.records import Purchase, PurchaseOrders, PurchaseTotals
from orderbound.stocking.deciding import surveys_of_today

DECISION = Decision(
    "purchase-orders",
    order_by_supplier,
    words.STOCKED_ITEM,
    Purchase,
    SETTINGS,
    PurchaseTotals,
    tables=STOCK_TABLES,
    surveys=surveys_of_today,
)


@public
def purchase_orders(
    items: ItemSource,
    *,
    suppliers: Table | None = None,
    past_orders: Table | None = None,
    customer_orders: Table | None = None,
    components: Table | None = None,
    total_fill_rate: float | None = None,
    stock_budget: float | None = None,
    fill_rate_by: Basis | None = None,
    **defaults: Unpack[words.StockedItem],
) -> PurchaseOrders:
    """The items' replenishments as one order for each supplier, topped up, cut or put off as its rules require.

    With total_fill_rate or stock_budget, the orders are those of that stock plan.

    >>> item = {"supplier": "Acme", "mean": 10, "std": 0, "unit_cost": 2}
    >>> (order,) = purchase_orders([item], suppliers=[{"supplier": "Acme", "min_order_value": 120}],
    ...                            period="day", lead_time_days=4, service_level=0.95).orders
    >>> order.status, order.order_units
    ('topped_up', 60.0)
    """
    goal = {"total_fill_rate": total_fill_rate, "stock_budget": stock_budget, "fill_rate_by": fill_rate_by}
    tables = {"suppliers": suppliers, "past_orders": past_orders, "customer_orders": customer_orders}
    answers, totals = decided(DECISION, items, defaults, components=components, **tables, **goal)
    return PurchaseOrders(results=answers, **vars(totals))
