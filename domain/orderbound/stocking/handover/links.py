"""Which rows hand over to which, in an order that lets nested kits and lines of successors pass everything on."""

import graphlib
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from orderbound.fields.items import Items
from orderbound.model.links import RowFinder, fault_of, name_of
from orderbound.model.suppliers import labels, raise_if_wrong, some_of
from orderbound.problems import Notice, quoted


@dataclass(frozen=True)
class Link:
    giver: int
    units: float
    """Of the taker, for each unit of the giver."""
    is_kit: bool


class Links:
    def __init__(self, items: Items, components: Items | None) -> None:
        self.finder, self._items = RowFinder(items), items
        self._successors = labels(items, "replaced_by")
        self._recipes, self._faults = _recipes(components) if components else ({}, {})
        self.is_replaced = items.has("replaced_by")
        self.is_kit = np.array([sku in self._recipes for sku in self.finder.skus], dtype=bool)

    def by_taker(self) -> dict[int, list[Link]]:
        """Each taker comes after those that hand over to it. A giver whose link is broken fails."""
        links: dict[int, list[Link]] = defaultdict(list)
        for giver in np.flatnonzero(self.is_kit | self.is_replaced).tolist():
            for taker, units in self._takers(giver).items():
                links[taker].append(Link(giver, units, is_kit=not self.is_replaced[giver]))
        while True:
            try:
                givers = {taker: [link.giver for link in own] for taker, own in links.items()}
                return {row: links[row] for row in graphlib.TopologicalSorter(givers).static_order() if row in givers}
            except graphlib.CycleError as error:
                circle = set(error.args[1])
                self._reject_circle(sorted(circle), [self.finder.skus[row] for row in error.args[1][::-1]])
                # Its rows have failed, and so pass only that on.
                for row in circle:
                    links[row] = [link for link in links[row] if link.giver not in circle]

    def unmatched(self) -> tuple[Notice, ...]:
        known = {*self.finder.skus, *(part for recipe in self._recipes.values() for part in recipe)}
        if not (unknown := [kit for kit in self._recipes if kit not in known]):
            return ()
        message = f"components lists the kit(s) {some_of(unknown)}, which match no item and so add no demand"
        return (Notice("unmatched_kits", message),)

    def _takers(self, giver: int) -> dict[int, float]:
        sku, location = self.finder.skus[giver], self.finder.locations[giver]
        field = "replaced_by" if self.is_replaced[giver] else "component"
        wanted = {self._successors[giver]: 1.0} if self.is_replaced[giver] else self._parts(giver, sku)
        takers = {}
        for part, units in wanted.items():
            if (row := self.finder.find(part, location)) >= 0:
                takers[row] = units
            else:
                code, fault = fault_of(row, name_of(part, location))
                self._items.report.reject_rows([giver], field, code, [f"{field}: {fault}"])
        return takers

    def _parts(self, giver: int, kit: str | None) -> dict[str | None, float]:
        """The units of each part that is no kit itself."""
        nested: dict[str | None, list[str | None]] = {}
        waiting = [kit]
        while waiting:
            if (sku := waiting.pop()) not in nested:
                nested[sku] = list(self._recipes.get(sku, ()))
                waiting += nested[sku]
        for sku in nested.keys() & self._faults.keys():
            self._items.report.reject_rows([giver], "quantity", *self._faults[sku])
        units: dict[str | None, float] = defaultdict(float, {kit: 1.0})
        try:
            for sku in reversed([*graphlib.TopologicalSorter(nested).static_order()]):
                for part, quantity in self._recipes.get(sku, {}).items():
                    units[part] += units[sku] * quantity
        except graphlib.CycleError as error:
            self._reject_circle([giver], error.args[1][::-1])
            units = dict.fromkeys(nested, np.nan)
        return {sku: count for sku, count in units.items() if sku not in self._recipes}

    def _reject_circle(self, rows: list[int], skus: list[str | None]) -> None:
        for row in rows:
            field = "replaced_by" if self.is_replaced[row] else "component"
            message = f"{field} leads in a circle, through {some_of(skus[1:])}; remove one of those links"
            self._items.report.reject_rows([row], field, "conflict", [message])


def _recipes(table: Items) -> tuple[dict[str | None, dict[str | None, float]], dict[str | None, tuple[str, list[str]]]]:
    """Each kit's parts, with NaN for a wrong quantity; and the code and the message of each wrong kit."""
    table = table.copy()
    table.require("sku", "name the kit")
    table.require("component", "name the item that goes into the kit")
    raise_if_wrong(table, "components", ~table.has("sku") | ~table.has("component"))
    table.require("quantity", "give the units that go into one kit")
    recipes: dict[str | None, dict[str | None, float]] = defaultdict(dict)
    faults, problems = {}, table.report.problems()
    for entry, (kit, part) in enumerate(zip(table["sku"], table["component"], strict=True)):
        place, repeated = f"components, {quoted(part)} in {quoted(kit)}", part in recipes[kit]
        if entry in problems:
            faults[kit] = problems[entry][0].code, [f"{place}: {problems[entry][0].message}"]
        elif repeated:
            faults[kit] = "conflict", [f"{place} is listed twice; keep one row, with the whole quantity"]
        recipes[kit][part] = np.nan if repeated or entry in problems else table["quantity"][entry]
    return dict(recipes), faults
