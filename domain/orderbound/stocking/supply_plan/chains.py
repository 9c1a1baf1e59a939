"""Step the places of a chain together: a source buys for its echelon, and ships no more than it has."""

from dataclasses import dataclass, replace

import numpy as np

from orderbound.arrays import Floats, Ints, positive_part, taken
from orderbound.demand.spans import demand_between
from orderbound.forecasting.smoothing import ratio
from orderbound.model.chain import Chain
from orderbound.simulation.simulator import Simulator
from orderbound.stocking.chain.claims import Claims, granted
from orderbound.stocking.chain.echelons import Echelons
from orderbound.stocking.chain.sharing import claim_weights, own_customers, until_next_shipment
from orderbound.stocking.chain.stock import share_that_counts
from orderbound.stocking.inventory import Inventory
from orderbound.stocking.policy import Kind
from orderbound.stocking.requirement import Requirement
from orderbound.stocking.supply_plan.later_orders import Group
from orderbound.stocking.supply_plan.running import Run, Running


@dataclass(frozen=True)
class Places:
    """The columns that the steps need, so that a few chains can be taken out of a batch."""

    chain: Chain
    inventory: Inventory
    own: Requirement
    own_rate: Floats
    allowed: Floats
    holding: Floats
    until_next_shipment: Floats
    delay: Floats
    reach: Floats
    most_that_counts: Floats

    @classmethod
    def of(cls, inventory: Inventory, echelons: Echelons) -> "Places":
        return cls(
            echelons.chain,
            inventory,
            echelons.own,
            echelons.own_rate,
            *claim_weights(echelons),
            until_next_shipment(echelons),
            echelons.delay,
            echelons.reach,
            echelons.most_that_counts,
        )

    def most_at(self, time: float) -> Floats:
        """What counts of each position then: the demand within its reach, and today's margin in as many deviations."""
        inventory, start = self.inventory, np.full(len(self.reach), time)
        today, later = (demand_between(inventory.demand, one, one + self.reach) for one in (0 * start, start))
        margin = self.most_that_counts - today.mean - inventory.bookings.between(0.0, self.reach)
        margin = margin * np.maximum(ratio(later.std, today.std, 1.0), 1.0)
        return later.mean + inventory.bookings.between(time, time + self.reach) + margin


@dataclass(frozen=True)
class _EchelonStock:
    """By place and path."""

    on_hand: Floats
    position: Floats
    due: Floats
    """With a first axis for the coming steps."""


def run_together(groups: list[Group], places: Places, *, sampled: bool) -> list[Run]:
    """The groups hold whole chains."""
    together = _Together(groups, taken(places, np.concatenate([group.rows for group in groups])), sampled)
    for _ in range(together.runs[0].steps):
        if any(running.review for running in together.runs):
            together.order_and_ship()
        for running in together.runs:
            running.serve()
    return [running.finish() for running in together.runs]


class _Together:
    """Its tables are by place and path, with the places in the order of their groups."""

    def __init__(self, groups: list[Group], places: Places, sampled: bool) -> None:
        self.runs, self._places = [Running(group, sampled=sampled) for group in groups], places
        ends = np.cumsum([len(group.rows) for group in groups])
        self._rows = [np.arange(end - len(group.rows), end) for group, end in zip(groups, ends, strict=True)]
        self._paths, self._per_period = self.runs[0].paths, groups[0].per_period
        self._is_source = [bool(places.chain.is_source[rows[0]]) for rows in self._rows]

    @property
    def _now(self) -> int:
        return self.runs[0].simulator.now

    def order_and_ship(self) -> None:
        chain, stock = self._places.chain, self._echelon_stock()
        wanted, mean, std, lead_time_mean = np.zeros(stock.position.shape), *np.zeros((3, len(chain.source)))
        for running, rows, is_source in zip(self.runs, self._rows, self._is_source, strict=True):
            if review := running.review:
                seen = _as_simulator(stock, rows, running) if is_source else running.simulator
                wanted[rows], own = running.wanted(seen).reshape(len(rows), -1), running.group.rows
                mean[rows], std[rows] = review.protection_mean[own], review.protection_std[own]
                lead_time_mean[rows] = review.lead_time_mean[own]
        # Sales that are lost before a shipment arrives need no stock.
        position = np.maximum(
            stock.position, np.where(self._places.inventory.lost_sales, lead_time_mean, -np.inf)[:, None]
        )
        # Today's orders have been shared out already.
        orders = self._shared_out(wanted, mean[:, None] - position, std) if self._now else wanted
        shipped = _totals(chain, orders, np.flatnonzero(chain.source >= 0))
        for running, rows, is_source in zip(self.runs, self._rows, self._is_source, strict=True):
            if is_source:
                running.ship(shipped[rows].ravel())
            if running.review:
                running.place(orders[rows].ravel(), (wanted - orders)[rows].ravel())

    def _gathered(self, columns: list[Floats]) -> Floats:
        return np.concatenate(columns).reshape(-1, self._paths)

    def _there_now(self) -> Floats:
        """On hand, with this step's delivery."""
        return self._gathered([running.simulator.on_hand + running.simulator.due[self._now] for running in self.runs])

    def _echelon_stock(self) -> _EchelonStock:
        """As `with_echelon_stock` adds it up for today's order."""
        places, now, simulators = self._places, self._now, [running.simulator for running in self.runs]
        on_hand = self._there_now()
        position = self._gathered([simulator.position for simulator in simulators])
        due = np.zeros((self._steps_projected(), *on_hand.shape), on_hand.dtype)
        for simulator, rows in zip(simulators, self._rows, strict=True):
            coming = simulator.due[now : now + len(due)]
            due[: len(coming), rows] = coming.reshape(len(coming), len(rows), self._paths)
        due[:1] = 0
        most = places.most_at(now / self._per_period)[:, None]
        for tier in places.chain.tiers:
            for source in np.unique(places.chain.source[tier]).tolist():
                below = tier[places.chain.source[tier] == source]
                counted = share_that_counts(position[below], most[below])
                at_once = np.minimum(on_hand[source], places.own_rate[source] * places.delay[source])
                delay = min(round(places.delay[source] * self._per_period), len(due))
                due[:, source] = np.roll(due[:, source], delay, axis=0) * (np.arange(len(due)) >= delay)[:, None]
                due[delay : delay + 1, source] += on_hand[source] - at_once
                due[:, source] += np.einsum("spk,pk->sk", due[:, below], counted)
                on_hand[source] = at_once + (counted * on_hand[below]).sum(axis=0)
                position[source] += (counted * position[below]).sum(axis=0)
        return _EchelonStock(on_hand, position, due)

    def _steps_projected(self) -> int:
        """Only a source that projects its stock needs to know when its echelon's goods are due."""
        ends = [
            running.group.step_of(running.review.arrival).max() + 1 - self._now
            for running, is_source in zip(self.runs, self._is_source, strict=True)
            if is_source and running.review and running.group.kind == Kind.PROJECTED_STOCK
        ]
        return int(max(ends, default=0))

    def _shared_out(self, wanted: Floats, lacking: Floats, std: Floats) -> Floats:
        """As today, but with normal demand, since each path has shortages of its own."""
        places, paths, chain = self._places, self._paths, self._places.chain
        free = positive_part(self._there_now().astype(float))
        own = own_customers(places.own, self._now / self._per_period, places.until_next_shipment, places.allowed)
        asked = _totals(chain, wanted, np.flatnonzero(chain.source >= 0)) + own.wanted[:, None]
        short = asked > free * (1 + 16 * np.finfo(self.runs[0].precision).eps)
        cut = short[chain.source] & (chain.source >= 0)[:, None] & (wanted > 0)
        orders, (rows, path) = np.where(cut, 0.0, wanted), np.nonzero(cut & (free[chain.source] > 0))
        if len(rows):
            rules, units = places.inventory.rules, wanted[rows, path]
            claims = Claims(
                chain.source[rows] * paths + path,
                units,
                rules.pack[rows],
                np.nan_to_num(rules.least[rows]),
                places.allowed[rows],
                places.holding[rows],
                (self._now + path) * (rows - chain.source[rows]) * np.pi % 1,
                *Claims.normal_scores(units, lacking[rows, path], std[rows]),
            )
            sources, their_path = np.nonzero(short & (own.wanted > 0)[:, None] & (free > 0))
            own = replace(own.take(sources), source=sources * paths + their_path)
            orders[rows, path] = granted(claims, own, free.ravel())
        return orders


def _totals(chain: Chain, table: Floats, places: Ints) -> Floats:
    totals = np.zeros(table.shape)
    np.add.at(totals, chain.source[places], table[places])
    return totals


def _as_simulator(stock: _EchelonStock, rows: Ints, running: Running) -> Simulator:
    """These echelons, as their policy sees them. It is never stepped."""
    own = running.simulator
    due, width = np.zeros_like(own.due), len(own.on_hand)
    coming = stock.due[: len(due) - own.now, rows]
    due[own.now : own.now + len(coming)] = coming.reshape(len(coming), width)
    seen = Simulator(stock.on_hand[rows].ravel(), due, np.repeat(running.group.inventory.lost_sales, running.paths))
    seen.now, seen.position = own.now, stock.position[rows].ravel()
    return seen
