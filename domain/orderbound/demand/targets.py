"""Aim higher than each target by what such targets missed in its pool's recent past."""

import numpy as np

from orderbound.arrays import Floats
from orderbound.demand.model import METHOD
from orderbound.fields.items import Items
from orderbound.forecasting.models import FittedModels
from orderbound.forecasting.parameters import CALIBRATION
from orderbound.forecasting.survey import CALIBRATED_TARGETS

# A target is in doubt once this many times its allowed misses are expected.
_NOTABLE_MISS = 1.25


def with_calibrated_targets(items: Items, models: FittedModels, spans: Floats) -> Items:
    """`spans` holds the periods that each order must cover."""
    if "pool" not in items:
        return items
    columns, automatic = dict(items.columns), items.get("method", METHOD["auto"]) == METHOD["auto"]
    for name in columns.keys() & CALIBRATED_TARGETS:
        target, aim, reached = items[name], items[name].copy(), items.absent.copy()
        for rows, calibration in models.calibrations(items, name, spans, automatic & items.has(name)):
            over_lead_time = (name == "fill_rate") & (spans[rows] > 1)
            margin = np.where(over_lead_time, CALIBRATION.fill_rate_margin, CALIBRATION.margin)
            aim[rows] = calibration.aim_for(target[rows], margin)
            reached[rows] = calibration.reached(aim[rows])
        message = (
            f"in the catalogue's recent past, orders like these reached a {name} of only {{reached}}, "
            "so this target may be missed; replay it to see"
        )
        doubtful = 1 - reached > _NOTABLE_MISS * (1 - target)
        items.report.warn(doubtful, "target_doubtful", message, reached=np.round(reached, 3))
        columns[name] = aim
    return Items(columns, items.report)
