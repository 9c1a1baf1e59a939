"""Keeping items in stock, with a lead time."""

from fastapi import APIRouter, Response

from orderbound import Replenishment
from orderbound.decisions import purchase_orders, stock_plan, supply_plan
from orderbound.decisions.replenishment import DECISION as REPLENISHMENT
from orderbound_api.jobs.single import SINGLE_JOBS
from orderbound_api.schemas.examples import DAILY_STOCK, HISTORIES, STOCKED_ITEM, Example
from orderbound_api.schemas.questions import StockedItem
from orderbound_api.serving.coalescing import Coalescer
from orderbound_api.serving.decisions import add_decision
from orderbound_api.serving.questions import QuestionRoute

router = APIRouter(tags=["Keeping stock"], route_class=QuestionRoute, strict_content_type=False)
_together = Coalescer(SINGLE_JOBS["replenishment"])


@router.post("/v1/replenishment", summary="Today's order and the levels of one item", response_model=Replenishment)
async def replenishment(item: StockedItem) -> Response:
    return await _together.reply(item)


add_decision(
    router,
    "/v1/replenishment/batch",
    REPLENISHMENT,
    "Today's orders and the levels of a list or a table of items",
    Example([{"sku": "00417", **STOCKED_ITEM}]),
    source="items",
    reply="ReplenishmentBatch",
)
add_decision(
    router,
    "/v1/history/replenishment",
    REPLENISHMENT,
    "Today's orders and the levels, from a sales file",
    Example(HISTORIES, DAILY_STOCK | {"fill_rate": 0.98}),
    source="sales",
    reply="SalesReplenishments",
)
add_decision(
    router,
    "/v1/stock-plan",
    stock_plan.DECISION,
    "The least stock for a total fill rate, or the best fill rate within a budget",
    Example(HISTORIES, DAILY_STOCK | {"total_fill_rate": 0.95, "curve_points": 5}),
)
add_decision(
    router,
    "/v1/purchase-orders",
    purchase_orders.DECISION,
    "Today's orders by supplier, within each one's rules",
    Example(
        [item | {"supplier": "Acme", "unit_cost": 2, "on_hand": 3} for item in HISTORIES],
        DAILY_STOCK | {"fill_rate": 0.95},
        {"suppliers": [{"supplier": "Acme", "min_order_value": 80}]},
    ),
)
add_decision(
    router,
    "/v1/supply-plan",
    supply_plan.DECISION,
    "Dated orders, stock and spend for the coming periods, and what to do today",
    Example(
        [item | {"supplier": "Acme", "unit_cost": 2, "on_hand": 20} for item in HISTORIES],
        DAILY_STOCK | {"fill_rate": 0.95, "horizon": 7, "today": "2026-03-01"},
    ),
)
