"""The planner's spreadsheet: order up to the recent mean over the span, plus z standard deviations."""

import numpy as np
from scipy import special

from orderbound.arrays import Floats, Objects, present
from orderbound.model.order_rules import Rules
from orderbound.stocking.model import Aim
from orderbound.stocking.spans import LeadTime

RECENT = 13


def recent_moments(histories: Objects) -> tuple[Floats, Floats]:
    """Of what was observed in the last periods; 0 where that is too little."""
    recent = np.full((len(histories), RECENT), np.nan)
    for row, history in zip(recent, histories, strict=True):
        row[-len(history) :] = history[-RECENT:]
    count = present(recent).sum(axis=1)
    mean = np.nansum(recent, axis=1) / np.maximum(count, 1)
    return mean, np.sqrt(np.nansum((recent - mean[:, None]) ** 2, axis=1) / np.maximum(count - 1, 1))


def spreadsheet_order(histories: Objects, time: LeadTime, aim: Aim, rules: Rules) -> Floats:
    """Its z is the normal quantile of the target, or of the critical ratio."""
    mean, std = recent_moments(histories)
    ratio = aim.costs.underage / (aim.costs.underage + aim.costs.overage)
    score = special.ndtri(np.clip(np.fmax.reduce([aim.service_level, aim.fill_rate, ratio]), 1e-9, 1 - 1e-9))
    need = time.cycle * mean + score * std * np.sqrt(time.cycle) - rules.position
    return rules.least_covering(np.where(rules.pack % 1 == 0, np.round(need), need))
