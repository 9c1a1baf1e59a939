"""The fields of the tables that may stand beside stocked items."""

from typing import Annotated, TypedDict

from orderbound.fields.date_kinds import Date
from orderbound.fields.kinds import SMALLEST, Label, Number
from orderbound.fields.vocabulary import NONE_HINT, Day, Timing, vocabulary

_SUPPLIER = Label("The name that items give as their supplier; case and spacing do not matter.")


class SupplierTerms(Timing, total=False):
    supplier: Annotated[str, _SUPPLIER]
    min_order_value: Annotated[float, Number("The least that an order may cost, at each item's unit_cost.", 0)]
    min_order_units: Annotated[float, Number("The fewest units in an order.", 0)]
    max_order_units: Annotated[float, Number("The most units in an order.", SMALLEST, hint=NONE_HINT)]
    max_order_volume: Annotated[float, Number("The most volume in an order, by unit_size.", SMALLEST, hint=NONE_HINT)]
    max_order_weight: Annotated[float, Number("The most weight in an order, by unit_weight.", SMALLEST, hint=NONE_HINT)]


class PastOrder(TypedDict, total=False):
    supplier: Annotated[str, _SUPPLIER]
    sku: Annotated[str, Label("The item that was ordered, if that is known.")]
    order_date: Annotated[Day, Date("The day that the order was placed.")]
    received_date: Annotated[Day, Date("The day that it arrived; empty while it is open.")]


class CustomerOrder(TypedDict, total=False):
    sku: Annotated[str, Label("The item that a customer has ordered.")]
    location: Annotated[str, Label("Where it is to be served from.")]
    quantity: Annotated[float, Number("The units that are still to be delivered.", 0)]
    due_date: Annotated[Day, Date("The day that they are due.")]


class Component(TypedDict, total=False):
    sku: Annotated[str, Label("The kit.")]
    component: Annotated[str, Label("The sku of an item that goes into it, which may be another kit.")]
    quantity: Annotated[float, Number("The units of that item in one kit.", SMALLEST)]


# A replay looks back, so today's orders from customers have no bearing on it.
REPLAY_TABLES = {
    "suppliers": vocabulary(SupplierTerms),
    "past_orders": vocabulary(PastOrder),
    "components": vocabulary(Component),
}
STOCK_TABLES = REPLAY_TABLES | {"customer_orders": vocabulary(CustomerOrder)}
