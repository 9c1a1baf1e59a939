"""Every input field, once: the same names serve as JSON keys, query parameters, columns and keywords."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, TypeAlias, TypedDict, get_args, get_type_hints

from orderbound.arrays import Column
from orderbound.distributions.families import FAMILIES
from orderbound.fields.date_kinds import Date, Dates, Weekdays
from orderbound.fields.kinds import LARGEST, SMALLEST, Choice, FamilySet, Flag, Fraction, Kind, Label, Number
from orderbound.fields.list_kinds import Flags, PriceBreaks, Quantiles, Series

FamilyName: TypeAlias = Literal[
    "normal", "gamma", "lognormal", "pareto", "uniform", "triangular", "logistic", "laplace", "beta", "exponential"
]
MethodName: TypeAlias = Literal[
    "adjusted",
    "envelope",
    "scarf",
    "mean_mad",
    "symmetric_mad",
    "empirical",
    "auto",
    FamilyName,
    "poisson",
    "negative_binomial",
    "quantiles",
]
PeriodName: TypeAlias = Literal["day", "week", "month"]
IssueName: TypeAlias = Literal["oldest_first", "newest_first"]
METHODS: tuple[str, ...] = get_args(MethodName)
ISSUES: tuple[str, ...] = get_args(IssueName)
PERIOD_DAYS = {"day": 1.0, "week": 7.0, "month": 365.25 / 12}

Numbers: TypeAlias = Iterable[float | None] | Column
Day: TypeAlias = str | datetime.date
NONE_HINT = "; leave it out if there is none"
_FAMILIES = FamilySet("Families whose mixtures the answer must cover.")
_SHAPE = Number("Shape of the symmetric beta family.", 1e-3, 1e6)


class Moments(TypedDict, total=False):
    mean: Annotated[float, Number("Expected demand in one period: a forecast.")]
    std: Annotated[float, Number("Standard deviation of demand: the forecast's root mean squared error.", 0)]
    variance: Annotated[float, Number("Variance of demand, in place of std.", 0, LARGEST**2)]
    cv: Annotated[float, Number("std divided by mean, in place of std.", 0, 1e9)]
    mad: Annotated[float, Number("Mean absolute deviation of demand from its mean.", 0)]
    demand_min: Annotated[float, Number("The least possible demand; 0 by default.")]
    demand_max: Annotated[float, Number("The largest possible demand.")]
    allow_negative: Annotated[bool, Flag("Drop the default floor of 0.")]
    shape: Annotated[float, _SHAPE]


class Assumptions(Moments, total=False):
    families: Annotated[Sequence[str] | str, _FAMILIES]
    kappa: Annotated[float, Number("The factor on the variance in the adjusted bound.", SMALLEST, 1)]


class Labels(TypedDict, total=False):
    sku: Annotated[str, Label("A label, echoed as text.")]
    location: Annotated[str, Label("A label, echoed as text.")]
    supplier: Annotated[str, Label("Who sells the item. It comes back with the answer, and is no part of the key.")]
    description: Annotated[str, Label("Text that comes back with the answer.")]


class Past(TypedDict, total=False):
    history: Annotated[Numbers, Series("Past demand, oldest first; null for a period not observed.", True)]
    season_length: Annotated[int, Number("Periods in a season, for auto: 7 for days, 12 for months.", 1, 366, True)]
    sold_out: Annotated[Iterable[bool] | Column, Flags("For each value of history: demand was at least this.")]
    promotion: Annotated[
        Numbers,
        Series("For each value of history, then for coming periods: 0 for none, else 1 or the discount.", True),
    ]
    bulk_above: Annotated[float, Number("A period that sold more than this was a one-off, and is left out.", 0)]
    pool: Annotated[bool, Flag("The items are one catalogue whose histories end together, and auto learns from all.")]


class Item(Assumptions, Labels, Past, total=False):
    forecast: Annotated[Numbers, Series("Your own mean for each coming period, with std or cv.")]
    quantiles: Annotated[Mapping[str, float] | Mapping[float, float], Quantiles("Your own forecast for one period.")]
    window: Annotated[int, Number("Use only this many latest values of history; auto uses all.", 1, 1e9, True)]
    method: Annotated[MethodName, Choice("The loss curve that sets the order.", METHODS)]
    unit_cost: Annotated[float, Number("What one unit costs to buy.", 0)]
    price: Annotated[float, Number("What one unit sells for.", 0)]
    shortage_penalty: Annotated[float, Number("Cost of each unit short, beyond any lost price.", 0)]
    salvage_value: Annotated[float, Number("What a unit left over is still worth; negative if disposal costs.")]
    holding_cost: Annotated[float, Number("Cost of keeping each unit left over.", 0)]
    expedite_unit_cost: Annotated[float, Number("The whole cost of a rush unit that covers a shortage.", 0)]
    underage_cost: Annotated[float, Number("Net cost of each unit short.", 0)]
    overage_cost: Annotated[float, Number("Net cost of each unit left over.", 0)]
    service_level: Annotated[float, Fraction("Target chance of no stock-out.")]
    fill_rate: Annotated[float, Fraction("Target share of demand served from stock.")]
    critical_ratio: Annotated[float, Fraction("Underage cost over underage plus overage cost.")]
    on_hand: Annotated[float, Number("Stock now; negative for backorders.")]
    on_order: Annotated[float, Number("Stock already ordered.", 0)]
    reserved: Annotated[float, Number("Stock promised to others, which does not count.", 0)]
    discontinued: Annotated[bool, Flag("The item is discontinued or blocked, so none is ordered.")]
    pack_size: Annotated[float, Number("Orders are multiples of this.", SMALLEST, hint=NONE_HINT)]
    min_order: Annotated[float, Number("The least order, other than none.", 0)]
    max_order: Annotated[float, Number("The largest order.", SMALLEST, hint=NONE_HINT)]
    fixed_order_cost: Annotated[float, Number("Cost of placing an order of any size.", 0)]
    unit_size: Annotated[float, Number("Capacity that one unit takes: in an allocation, or in an order's volume.", 0)]


_HORIZON = Number("How many coming periods to answer.", 1, 366, True)


class OrderItem(Item, total=False):
    horizon: Annotated[int, _HORIZON]


class ForecastItem(Labels, Past, total=False):
    horizon: Annotated[int, _HORIZON]


class Timing(TypedDict, total=False):
    """An item's own, or its supplier's."""

    lead_time_days: Annotated[float, Number("Days from placing an order to its arrival.", 0, 1e5)]
    lead_time_std_days: Annotated[float, Number("Standard deviation of the lead time, in days.", 0, 1e5)]
    review_days: Annotated[float, Number("Days between chances to order; 1 by default.", 1e-3, 1e5)]
    order_weekdays: Annotated[str | Sequence[str], Weekdays("The days to order on, in place of review_days: mon,thu.")]
    delivery_weekdays: Annotated[
        str | Sequence[str], Weekdays("An order arrives on the first of these after its lead time.")
    ]
    closed_weekdays: Annotated[
        str | Sequence[str], Weekdays("Our own weekdays with no demand, such as sat,sun.", False)
    ]
    closed_dates: Annotated[
        Day | Sequence[Day], Dates("Our own days with no demand: 2026-12-25, 2027-01-12/2027-01-14.")
    ]
    supplier_closed_dates: Annotated[
        Day | Sequence[Day], Dates("No order is taken then, and the lead time stands still.")
    ]


class StockedItem(Item, Timing, total=False):
    period: Annotated[PeriodName, Choice("What mean or each value of history is per.", tuple(PERIOD_DAYS))]
    today: Annotated[Day, Date("The date of the decision, as 2026-03-31. A calendar takes the server's by default.")]
    booked: Annotated[Numbers, Series("Customers' firm orders for each coming period. They use up its forecast.", True)]
    price_breaks: Annotated[
        Mapping[str, float] | Mapping[float, float], PriceBreaks("Each unit's price in an order of at least so many.")
    ]
    unit_weight: Annotated[float, Number("What one unit weighs, for a supplier's max_order_weight.", 0)]
    arrivals: Annotated[Numbers, Series("What is on order, by the coming period that it is there for.", True)]
    lost_sales: Annotated[bool, Flag("Demand that finds no stock is lost; by default it waits.")]
    lot_size: Annotated[float, Number("Orders are whole lots of this size.", SMALLEST, hint=NONE_HINT)]
    max_level: Annotated[float, Number("The highest reorder point. It replaces the ceiling that auto sets.", 0)]
    annual_holding_rate: Annotated[float, Number("Yearly holding cost as a share of unit_cost.", 0, 10)]
    shelf_life_days: Annotated[
        float, Number("Days that a unit can be sold once it arrives.", 1e-3, 1e5, hint=NONE_HINT)
    ]
    stock_by_expiry: Annotated[
        Numbers, Series("In place of on_hand: the stock that expires at the end of each coming period.", True)
    ]
    issue: Annotated[IssueName, Choice("Which units sell first: the oldest, or the newest if customers pick.", ISSUES)]
    waste_cost: Annotated[float, Number("Cost of a unit thrown away; unit_cost less salvage_value by default.", 0)]
    supplied_by: Annotated[str, Label("The location that ships this sku here. The lead time is that shipment's.")]
    replaced_by: Annotated[str, Label("The sku that takes over this one's demand, and uses up its stock first.")]
    includes_kits: Annotated[bool, Flag("A component's sales already hold the units that were sold in kits.")]


class PlannedItem(StockedItem, total=False):
    horizon: Annotated[int, _HORIZON]


class CompareQuestion(Item, total=False):
    curve_points: Annotated[int, Number("Also give each method's cost at this many stock levels.", 2, 500, True)]


_FAMILY = Choice("A distribution family.", tuple(FAMILIES))
_QUANTITIES = Series("The stock levels to evaluate.")


class LossQuestion(Moments, total=False):
    family: Annotated[FamilyName, _FAMILY]
    quantities: Annotated[Numbers, _QUANTITIES]


class BoundsQuestion(Assumptions, total=False):
    quantities: Annotated[Numbers, _QUANTITIES]
    tau: Annotated[float, Number("The factor on the variance in the adjusted lower bound.", 1)]
    prob_above_mean: Annotated[float, Number("The chance that demand is at least its mean.", SMALLEST, 1)]
    symmetric: Annotated[bool, Flag("Demand is symmetric about its mean.")]


class ParametersQuestion(Moments, total=False):
    family: Annotated[FamilyName, _FAMILY]
    families: Annotated[Sequence[str] | str, _FAMILIES]
    sample: Annotated[Numbers, Series("Observed demand, in any order.")]
    seed: Annotated[int, Number("Seed of the bootstrap; 0 by default.", 0, 2**32, True)]
    resamples: Annotated[int, Number("Bootstrap resamples; fewer by default for large samples.", 0, 10_000, True)]
    confidence: Annotated[float, Fraction("Level of the bootstrap interval; 0.9 by default.")]


class KappaQuestion(TypedDict, total=False):
    families: Annotated[Sequence[str] | str, _FAMILIES]
    cv: Annotated[float, Number("std over the distance from the floor of demand to its mean.", 0, 1e9)]
    shape: Annotated[float, _SHAPE]


Vocabulary: TypeAlias = dict[str, Kind]


def vocabulary(record: Any) -> Vocabulary:
    """The fields of one of the records above."""
    return {name: hint.__metadata__[0] for name, hint in get_type_hints(record, include_extras=True).items()}


ITEM, STOCKED_ITEM, COMPARE_QUESTION = vocabulary(Item), vocabulary(StockedItem), vocabulary(CompareQuestion)
ORDER_ITEM, FORECAST_ITEM, PLANNED_ITEM = vocabulary(OrderItem), vocabulary(ForecastItem), vocabulary(PlannedItem)
TIMING = vocabulary(Timing)
LOSS_QUESTION, BOUNDS_QUESTION = vocabulary(LossQuestion), vocabulary(BoundsQuestion)
PARAMETERS_QUESTION, KAPPA_QUESTION = vocabulary(ParametersQuestion), vocabulary(KappaQuestion)
KAPPA_TABLE_QUESTION = {name: kind for name, kind in KAPPA_QUESTION.items() if name != "cv"}

# Columns that a source adds, and no caller gives. RECEIPTS holds each item's open orders, as a row of days from today
# and a row of quantities, and BOOKINGS its customers' orders likewise. BATCHES holds the part of on_hand that has an
# expiry date, as a row of the days that it can be sold, today included, and a row of quantities. `overrides` marks the
# items whose table replaces the mean or the spread of their sales.
RECEIPTS, BOOKINGS, BATCHES = "receipts", "bookings", "batches"
# A bit for each field of TIMING that an item took from the request's defaults.
DEFAULTED = "defaulted"
# Marks the rows whose demand is elsewhere: at the places that they supply, or with a successor or components.
NO_CUSTOMERS = "no_customers"
FIELD_NAMES = frozenset({RECEIPTS, BOOKINGS, BATCHES, DEFAULTED, NO_CUSTOMERS, "overrides"}).union(
    STOCKED_ITEM, ORDER_ITEM, COMPARE_QUESTION, LOSS_QUESTION, BOUNDS_QUESTION, PARAMETERS_QUESTION
)

LABELS = ("sku", "location")
LINKS = ("supplied_by", "replaced_by")
NOTES = ("supplier", "description")
# These are asked of a whole request, so a JSON body may also give them beside its items.
REQUEST_WIDE = ("pool", "horizon", "today")
CALENDAR_FIELDS = ("order_weekdays", "delivery_weekdays", "closed_weekdays", "closed_dates", "supplier_closed_dates")
SPREADS = ("std", "variance", "cv")
TARGETS = ("service_level", "fill_rate", "critical_ratio")
NET_COSTS = ("underage_cost", "overage_cost")
SHORTAGE_PRICES = ("price", "shortage_penalty", "expedite_unit_cost")
