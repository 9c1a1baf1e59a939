"""Give each sku a route: a random number that it shares with all that must be decided with it.

A partition is a range of routes. The places of a chain share their sku, and so their route.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

import numpy as np
import polars as pl
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from orderbound.model.suppliers import supplier_key
from orderbound.sources.keys import loose, tidied

_PAIRS = {"own": pl.UInt64, "other": pl.UInt64}
_MOST_REMEMBERED = 2_000_000


def links_in(blocks: Iterable[pl.DataFrame], suppliers: Collection[str]) -> pl.DataFrame:
    """Pairs of routes: of a kit and a part, an item and its successor, or an item and one of these suppliers."""
    wanted, pairs = _supplier_routes(suppliers), [pl.DataFrame(schema=_PAIRS)]
    for block in blocks:
        for name in {"supplier", "replaced_by", "component"} & {*block.columns}:
            linked = block.select("sku", name).drop_nulls().unique()
            if name == "supplier":
                named = linked[name].unique()
                other = pl.col(name).replace_strict(named, _supplier_routes(named), return_dtype=pl.UInt64)
                linked = linked.select(own=_own_route("sku"), other=other).filter(
                    pl.col("other").is_in(wanted.implode())
                )
                pairs.append(linked)
            else:
                pairs.append(linked.select(own=_own_route("sku"), other=_own_route(name)))
    return pl.concat(pairs).unique()


def shared_routes(links: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """For each route that is linked, the least of those that it is linked to, however indirectly."""
    pairs = pl.concat([pl.DataFrame(schema=_PAIRS), *links]).unique().to_numpy()
    routes, ends = np.unique(pairs, return_inverse=True)
    graph = coo_array((np.ones(len(pairs)), tuple(ends.reshape(-1, 2).T)), shape=(len(routes), len(routes)))
    _, groups = connected_components(graph, directed=False)
    least = routes[np.unique(groups, return_index=True)[1]]
    # The least of many is small, so the large groups would crowd into the first partition.
    return pl.DataFrame({"own": routes, "other": least[groups]}, _PAIRS).with_columns(pl.col("other").hash())


@dataclass
class Router:
    shared: pl.DataFrame
    """As `shared_routes` gives them."""
    _known: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema={"sku": pl.String, "route": pl.UInt64}))
    """Skus recur, and comparing spellings is slow."""

    def routed(self, block: pl.DataFrame) -> pl.DataFrame:
        skus = block.select(pl.col("sku").unique())
        known = self._known if self._known.height < _MOST_REMEMBERED else self._known.clear()
        new = skus.join(known, "sku", how="anti").with_columns(own=_own_route("sku"))
        new = new.join(self.shared, "own", how="left").select("sku", route=pl.coalesce("other", "own"))
        self._known = pl.concat([known, new], rechunk=True) if new.height else known
        return block.join(self._known.join(skus, "sku", how="semi"), "sku", how="left", maintain_order="left")


def _own_route(column: str) -> pl.Expr:
    """The same for all spellings that the readers would match."""
    return loose(pl.col(column)).hash()


def _supplier_routes(names: Iterable[str]) -> pl.Series:
    keys = pl.DataFrame({"key": map(supplier_key, names)}, {"key": pl.String})
    return keys.select(tidied(pl.col("key")).hash(seed=1)).to_series()
