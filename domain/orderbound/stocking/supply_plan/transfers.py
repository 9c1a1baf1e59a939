"""Suggest moving stock from a place of a chain that has too much to one that has too little."""

import numpy as np

from orderbound.arrays import Floats, positive_part
from orderbound.model.chain import Chain
from orderbound.model.order_rules import round_down, round_up
from orderbound.stocking.chain.echelons import Echelons
from orderbound.stocking.chain.stock import rounding_stock
from orderbound.stocking.supply_plan.situation import Found, Situation


def find_transfers(situation: Situation) -> Found:
    """The largest surplus goes first to the largest lack, in the receiver's packs."""
    if not (echelons := situation.echelons):
        return
    chain, live, locations = echelons.chain, ~situation.items.report.failed, situation.items.lists("location")
    pack, top = np.nan_to_num(situation.inventory.rules.pack, nan=1.0), chain.top
    spare, lacking = (np.where(live & (chain.source >= 0), one(situation, echelons), 0.0) for one in (_spare, _lacking))
    lacking = round_up(lacking, pack)
    for giver in sorted(np.flatnonzero(spare > 0).tolist(), key=lambda row: -spare[row]):
        for taker in sorted(
            np.flatnonzero((top == top[giver]) & (lacking > 0)).tolist(), key=lambda row: -lacking[row]
        ):
            quantity = min(lacking[taker], float(round_down(spare[giver], pack[taker])))
            if quantity > 0 and not _is_at_or_above(chain, giver, taker):
                spare[giver], lacking[taker] = spare[giver] - quantity, lacking[taker] - quantity
                cause = "runs out" if situation.shortage[-1, taker] > 0 else "is shipped too little"
                message = f"{locations[taker]} {cause}, and this place has more than it needs; send {quantity:g} there"
                yield giver, "transfer", quantity, message


def _spare(situation: Situation, echelons: Echelons) -> Floats:
    """What it will not use before its source's next order can reach it, and was not merely left by a whole pack."""
    inventory = situation.inventory
    kept = echelons.most_that_counts + rounding_stock(inventory)
    on_shelf = situation.on_hand - np.where(echelons.chain.is_source, 0.0, kept)
    return positive_part(np.minimum(on_shelf, inventory.stock.position - kept))


def _lacking(situation: Situation, echelons: Echelons) -> Floats:
    """What a store is not shipped today, or what its customers will miss in that time if that is more."""
    inventory, shortage = situation.inventory, situation.shortage
    last_step = np.clip(situation.steps.step_of(echelons.reach) - 1, 0, len(shortage) - 1)
    missed = shortage[last_step, np.arange(inventory.size)]
    lacking = np.maximum(situation.withheld, missed)
    return np.where((lacking > situation.allowed_shortage) & ~echelons.chain.is_source, lacking, 0.0)


def _is_at_or_above(chain: Chain, place: int, other: int) -> bool:
    while other >= 0 and other != place:
        other = chain.source[other]
    return other == place
