"""Each warehouse's demand, from the moves of goods."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from orderbound_api.erp.records import Flow, Key, Move, Place, Transit

# What is left of a sum of floats that should be 0.
_NOTHING = 1e-9


def demand_of(moves: Iterable[Move], since: date) -> defaultdict[Key, list[Flow]]:
    """What each warehouse supplied to customers, production and other warehouses, less what came back."""
    demand: defaultdict[Key, list[Flow]] = defaultdict(list)
    moves = list(moves)
    for product, source, target, quantity, day in moves:
        if day < since:
            continue
        if isinstance(source, int) and target in ("customer", "production"):
            demand[Key(product, source)].append(Flow(day, quantity))
        elif source == "customer" and isinstance(target, int):
            demand[Key(product, target)].append(Flow(day, -quantity))

    for key, by_target in transfers_of(moves, since).items():
        flows = sorted(flow for own in by_target.values() for flow in own)
        # A warehouse that has no other demand, and sent goods away only once, was clearing its stock.
        if any(flow.quantity > 0 for flow in demand.get(key, ())) or len({flow.day for flow in flows}) > 1:
            demand[key] += flows
    return demand


def transfers_of(moves: Iterable[Move], since: date) -> defaultdict[Key, dict[Place, list[Flow]]]:
    """What each warehouse sent to each other one, or is still in transit, less what came back."""
    transfers = (
        move
        for move in moves
        if isinstance(move.source, int | Transit)
        and isinstance(move.target, int | Transit)
        and move.source != move.target
    )
    sent: defaultdict[Key, dict[Place, list[Flow]]] = defaultdict(dict)
    for product, source, target, quantity, day in _net_of_returns(_through_transit(transfers)):
        if isinstance(source, int) and day >= since:
            sent[Key(product, source)].setdefault(target, []).append(Flow(day, quantity))
    return sent


def _through_transit(transfers: Iterable[Move]) -> Iterator[Move]:
    """Joins each arrival from transit to the latest departures, as moves between warehouses on the days they left."""
    under_way: defaultdict[tuple[int, Place], list[Move]] = defaultdict(list)
    for move in sorted(transfers, key=lambda move: (move.day, isinstance(move.source, Transit))):
        parts = [move]
        if isinstance(move.source, Transit):
            departures = under_way[move.product, move.source]
            # Two warehouses may have goods on the way to each other, so the receiver's own are the last choice.
            departures.sort(key=lambda departure: (departure.source != move.target, departure.day))
            parts = [part._replace(target=move.target) for part in _take(departures, move.quantity)]
        if isinstance(move.target, Transit):
            under_way[move.product, move.target] += parts
        else:
            yield from parts
    for departures in under_way.values():
        yield from departures


def _net_of_returns(transfers: Iterable[Move]) -> Iterator[Move]:
    """A transfer first cancels the latest ones that went the other way."""
    sent: defaultdict[tuple[int, Place, Place], list[Move]] = defaultdict(list)
    for move in sorted(transfers, key=lambda move: move.day):
        returned = sum(part.quantity for part in _take(sent[move.product, move.target, move.source], move.quantity))
        if move.source != move.target and move.quantity - returned > _NOTHING:
            sent[move.product, move.source, move.target].append(move._replace(quantity=move.quantity - returned))
    for moves in sent.values():
        yield from moves


def _take(moves: list[Move], quantity: float) -> list[Move]:
    """Removes up to this quantity from the end of the list, and gives what was removed."""
    taken = []
    while moves and quantity > _NOTHING:
        move = moves.pop()
        if move.quantity - quantity > _NOTHING:
            moves.append(move._replace(quantity=move.quantity - quantity))
        taken.append(move._replace(quantity=min(move.quantity, quantity)))
        quantity -= move.quantity
    return taken
