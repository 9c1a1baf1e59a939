"""What is read from an ERP, in the same terms for each. Every quantity is in its product's own unit."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias

from orderbound import Notice
from orderbound.arrays import Floats

BOUGHT_TO_ORDER = Notice("bought_to_order", "it is bought for each sale, so stock that a rule ordered would lie unused")
# How the mark on each of sync's own drafts starts.
OWN_DRAFT = "Orderbound draft"
# Goods that come back to a warehouse may have left it before the history starts.
TRANSFER_LOOKBACK = timedelta(days=365)


class Transit(NamedTuple):
    """A location that holds the company's goods and belongs to no warehouse."""

    location: int


# A warehouse's id, or what lies outside the warehouses. "other" is a supplier, a stock count or scrap.
Place: TypeAlias = int | Transit | Literal["customer", "production", "other"]


class Key(NamedTuple):
    product: int
    warehouse: int


class Move(NamedTuple):
    product: int
    source: Place
    target: Place
    quantity: float
    day: date


class Flow(NamedTuple):
    """A move as one warehouse sees it."""

    day: date
    quantity: float


class Levels(NamedTuple):
    """As the ERP stores them: it orders up to the maximum when its forecast is below the minimum."""

    minimum: float
    maximum: float


class Rule(NamedTuple):
    id: int
    levels: Levels


@dataclass(frozen=True)
class Supply:
    supplier: str | None = None
    lead_time_days: float | None = None
    pack_size: float | None = None
    """The ERP rounds its orders up to a multiple of this."""
    min_order: float | None = None
    tiers: tuple["Supply", ...] = ()
    """The terms of larger orders, each from its own `min_order` on, in rising order."""
    party: int | None = None
    """The supplier's id, since two may share a name. None if the item is not bought."""
    purchase_unit: int | None = None
    currency: int | None = None
    """That of its price, where the ERP buys in it and not in the supplier's."""
    own_days: float = 0.0
    """The part of the lead time that is not the supplier's, such as the days to place an order."""
    lead_time_std_days: float | None = None
    source: int | None = None
    """The warehouse whose stock it is brought from."""

    def at(self, quantity: float) -> "Supply":
        """The terms of an order of this size."""
        return next((tier for tier in reversed(self.tiers) if quantity >= (tier.min_order or 0)), self)


class Lot(NamedTuple):
    last_day: date
    """On which it can be sold."""
    quantity: float


@dataclass(frozen=True)
class Expiry:
    """What an ERP's expiry module holds about an item."""

    shelf_life_days: float | None
    lots: Sequence[Lot] = ()
    newest_first: bool = False
    lead_days: float = 0.0
    """The lead time that the scheduler plans with."""
    horizon_days: float = 0.0
    """How much further it looks."""
    remedy: str = ""
    """How to be rid of the horizon, as the first of two choices."""

    @property
    def days_ahead(self) -> float:
        """The scheduler counts no lot that expires within so many days, even if it will sell first."""
        return self.lead_days + self.horizon_days


@dataclass(frozen=True)
class Item:
    """One product in one warehouse."""

    key: Key
    sku: str
    location: str
    description: str
    unit: str
    precision: float
    """The smallest quantity that the ERP stores."""
    unit_cost: float
    price: float
    supply: Supply
    demand: list[Flow]
    """Returns are negative."""
    on_hand: float
    open_moves: list[Flow]
    """What is yet to come in, or to go out if negative."""
    forecast: float
    """The stock that the ERP's scheduler compares with the minimum."""
    rule: Rule | None
    drafted: float = 0.0
    """Drafted purchases that the scheduler takes off its order, though they are not in its forecast."""
    obstacle: Notice | None = None
    """Why the item's levels must not be written."""
    warnings: list[Notice] = field(default_factory=list)
    gaps: list[Notice] = field(default_factory=list)
    """Why the ERP has no lead time or no price for it. One is shown if the item is skipped under its code."""
    done_moves: list[Flow] = field(default_factory=list)
    """What has changed `on_hand` since the history starts."""
    stockouts: list[date] | None = None
    """The days on which it had sold out, if those are known."""
    past_lead_time_days: float | None = None
    """What its supplier has taken, by past receipts."""
    expiry: Expiry | None = None
    left_out: float = 0.0
    """The stock that is not in `forecast` because of its lots' dates."""
    expired: float = 0.0
    """What has been taken off `on_hand`."""
    batches: Floats | None = field(default=None, compare=False)
    """The dated part of `on_hand`, as the column BATCHES holds it."""
    sent: Mapping[Place, list[Flow]] = field(default_factory=dict)
    """The part of `demand` that is transfers, by where they went."""
    supplied_by: int | None = None
    is_source: bool = False
    """These two are set where the warehouses are planned as a chain."""

    @property
    def on_order(self) -> float:
        return self.drafted + sum(flow.quantity for flow in self.open_moves if flow.quantity > 0)

    @property
    def reserved(self) -> float:
        return sum(-flow.quantity for flow in self.open_moves if flow.quantity < 0)


class PastOrder(NamedTuple):
    """A line of a confirmed purchase."""

    key: Key
    party: int
    placed: date
    received: date | None


class Draft(NamedTuple):
    """A purchase that nobody has confirmed."""

    id: int
    name: str
    warehouse: int | None
    mark: str
    contents: object
    """Its state, and all that a person could have edited."""


class DraftLine(NamedTuple):
    item: Item
    quantity: float
    due: date


class Purchases(Protocol):
    scheduler_counts_drafts: bool

    def check_rights(self) -> None:
        """Raises if the user may not write drafts."""

    def past_orders(self, since: date) -> list[PastOrder]:
        """Those that were placed since that day."""

    def drafts(self, prefix: str, number: int | None = None) -> list[Draft]:
        """Those whose mark starts so; or just the one with this id."""

    def create(self, lines: Sequence[DraftLine], mark: str) -> int:
        """In one transaction, at the ERP's prices. The lines have one supplier, currency and warehouse."""

    def mark(self, draft: Draft, mark: str) -> None: ...

    def remove(self, draft: Draft) -> None: ...


class Erp(Protocol):
    today: date

    @property
    def purchases(self) -> Purchases: ...

    def read(self, since: date, replaced: Collection[int] | None = None) -> list[Item]:
        """Each product and warehouse that has a rule or demand since that day, or supplies one that has.

        `replaced` is given when orders are drafted. Every unconfirmed purchase but these is then on order.
        """

    def write(self, item: Item, levels: Levels) -> None:
        """Store the levels in one transaction, in the item's rule or in a new one."""

    def stored(self, item: Item) -> Levels | None:
        """The levels that the item's rule holds now."""


def skus_of(products: Mapping[int, Mapping[str, Any]], code_field: str, name_field: str) -> dict[int, str]:
    """A product with no code goes by its name, and by its id too if that name is not its alone."""
    labels = {number: product[code_field] or product[name_field] for number, product in products.items()}
    counts = Counter(labels.values())
    return {
        number: label if products[number][code_field] or counts[label] == 1 else f"{label} #{number}"
        for number, label in labels.items()
    }


def flows_of(moves: Iterable[Move]) -> defaultdict[Key, list[Flow]]:
    """What the moves bring to each warehouse, or take from it."""
    flows: defaultdict[Key, list[Flow]] = defaultdict(list)
    for product, source, target, quantity, day in moves:
        for place, change in ((source, -quantity), (target, quantity)):
            if isinstance(place, int) and source != target:
                flows[Key(product, place)].append(Flow(day, change))
    return flows


def received_on(deliveries: Iterable[Flow]) -> date | None:
    """The day by which half of a line had arrived, so that neither a sample nor a small backorder sets its lead time.

    What is still to come has the last of all dates.
    """
    flows = sorted(deliveries)
    day = next(flow.day for flow in flows if 2 * total(flows, last=flow.day) >= total(flows))
    return None if day == date.max else day


def total(flows: Iterable[Flow], first: date = date.min, last: date = date.max) -> float:
    return sum(flow.quantity for flow in flows if first <= flow.day <= last)
