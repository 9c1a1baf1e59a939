"""How much to order when the demand distribution is unknown, and what the worst case is."""

from orderbound.analysis.bounds import LossBounds
from orderbound.analysis.compare import Comparison
from orderbound.analysis.distribution_kappa import distribution_kappa
from orderbound.analysis.extremal import ExtremalDistributions
from orderbound.analysis.kappa import Kappa, KappaTable
from orderbound.analysis.loss import Loss
from orderbound.analysis.parameters import Parameters
from orderbound.answers.batch import Answers, Failure
from orderbound.decisions.allocation import allocate
from orderbound.decisions.backtest import backtest
from orderbound.decisions.forecast import ItemForecast, forecast
from orderbound.decisions.orders import order_quantities, order_quantity
from orderbound.decisions.purchase_orders import purchase_orders
from orderbound.decisions.replay import replay
from orderbound.decisions.replenishment import replenishment, replenishments
from orderbound.decisions.selection import select
from orderbound.decisions.stock_plan import plan_stock
from orderbound.decisions.supply_plan import supply_plan
from orderbound.fields.vocabulary import Item, StockedItem
from orderbound.folders import FolderPlan, plan_folder
from orderbound.library.analyses import (
    compare,
    extremal_distributions,
    kappa,
    kappa_table,
    loss,
    loss_bounds,
    parameters,
)
from orderbound.library.readers import read_items, read_sales
from orderbound.optimize.allocation.allocating import Allocation
from orderbound.optimize.selection.records import Selection
from orderbound.optimize.stock_plan.records import StockPlan
from orderbound.optimize.supplier_orders.records import Purchase, PurchaseOrders
from orderbound.ordering.backtest import Backtest
from orderbound.ordering.records import Answer, HorizonAnswer, PeriodOrder
from orderbound.problems import InputError, Notice, Problem
from orderbound.stocking.records import Replenishment
from orderbound.stocking.replay.records import ItemReplay, Performance, Replay
from orderbound.stocking.supply_plan.records import Action, ItemPlan, PlannedOrder, PlannedPeriod, Spend, SupplyPlan

__all__ = [
    "Action",
    "Allocation",
    "Answer",
    "Answers",
    "Backtest",
    "Comparison",
    "ExtremalDistributions",
    "Failure",
    "FolderPlan",
    "HorizonAnswer",
    "InputError",
    "Item",
    "ItemForecast",
    "ItemPlan",
    "ItemReplay",
    "Kappa",
    "KappaTable",
    "Loss",
    "LossBounds",
    "Notice",
    "Parameters",
    "Performance",
    "PeriodOrder",
    "PlannedOrder",
    "PlannedPeriod",
    "Problem",
    "Purchase",
    "PurchaseOrders",
    "Replay",
    "Replenishment",
    "Selection",
    "Spend",
    "StockPlan",
    "StockedItem",
    "SupplyPlan",
    "allocate",
    "backtest",
    "compare",
    "distribution_kappa",
    "extremal_distributions",
    "forecast",
    "kappa",
    "kappa_table",
    "loss",
    "loss_bounds",
    "order_quantities",
    "order_quantity",
    "parameters",
    "plan_folder",
    "plan_stock",
    "purchase_orders",
    "read_items",
    "read_sales",
    "replay",
    "replenishment",
    "replenishments",
    "select",
    "supply_plan",
]
