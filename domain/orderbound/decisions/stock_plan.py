"""The levels of a whole range, for one total fill rate or one budget."""

from typing import Unpack

from orderbound.decision import Decision
from orderbound.fields import vocabulary as words
from orderbound.fields.tables import STOCK_TABLES
from orderbound.library.inputs import ItemSource, decided
from orderbound.library.signatures import public
from orderbound.library.tables import Table
from orderbound.optimize.stock_plan.planning import answer_plan
from orderbound.optimize.stock_plan.records import Basis, PlanQuestion, PlanTotals, StockPlan
from orderbound.stocking.records import Replenishment

DECISION = Decision(
    "stock-plan",
    answer_plan,
    words.STOCKED_ITEM,
    Replenishment,
    words.vocabulary(PlanQuestion),
    PlanTotals,
    STOCK_TABLES,
)


@public
def plan_stock(
    items: ItemSource,
    *,
    suppliers: Table | None = None,
    past_orders: Table | None = None,
    customer_orders: Table | None = None,
    components: Table | None = None,
    total_fill_rate: float | None = None,
    stock_budget: float | None = None,
    curve_points: int | None = None,
    fill_rate_by: Basis | None = None,
    **defaults: Unpack[words.StockedItem],
) -> StockPlan:
    """The levels that reach a total fill rate with the least stock value, or the best one within a budget.

    An item's own service_level or fill_rate is a floor.

    >>> plan = plan_stock({"unit_cost": [1, 50]}, total_fill_rate=0.95, mean=2, method="poisson",
    ...                   period="week", lead_time_days=7, review_days=7)
    >>> plan.results.columns["order_up_to"]
    array([10.,  6.])
    """
    asked = {"total_fill_rate": total_fill_rate, "stock_budget": stock_budget, "curve_points": curve_points}
    tables = {"suppliers": suppliers, "past_orders": past_orders, "customer_orders": customer_orders}
    answers, totals = decided(
        DECISION, items, defaults, fill_rate_by=fill_rate_by, components=components, **tables, **asked
    )
    return StockPlan(results=answers, **vars(totals))
