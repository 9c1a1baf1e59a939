"""Match the skus and locations of two tables, which may not spell them alike."""

import numpy as np
import polars as pl

from orderbound.arrays import Column
from orderbound.fields.items import Items
from orderbound.fields.vocabulary import LABELS
from orderbound.model.suppliers import supplier_key
from orderbound.problems import Notice
from orderbound.sources.reading import Reading, listed


def keys_of(items: Items) -> pl.DataFrame:
    columns = {name: items[name].tolist() if name in items else [None] * items.size for name in LABELS}
    return pl.DataFrame(columns, dict.fromkeys(LABELS, pl.String))


def key_names(keys: pl.DataFrame) -> list[str]:
    """For messages."""
    return keys.select(pl.concat_str(LABELS, separator=" at ", ignore_nulls=True)).to_series().to_list()


def tidied(text: pl.Expr) -> pl.Expr:
    """Without what a slip of the hand changes: case, letters' width, doubled spaces, and final punctuation."""
    return text.str.normalize("NFKC").str.to_lowercase().str.replace_all(r"\s+", " ").str.strip_chars_end(".,;: ")


def loose(text: pl.Expr) -> pl.Expr:
    """Also as a code alone. Odoo and Tryton write "[W-7] Widget" for W-7, and spreadsheets drop leading zeros."""
    return tidied(text.str.replace(r"^\[([^\]]+)\] .*$", "$1")).str.replace(r"^0*(\d+)(\.0)?$", "$1")


def respelt(keys: pl.DataFrame, model: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """`keys` as `model` spells them. A label changes only if it is like just one that the other table alone has."""
    for name in LABELS:
        own, other = (frame.select(pl.col(name).drop_nulls().unique(maintain_order=True)) for frame in (keys, model))
        strangers = (own.join(other, name, how="anti"), other.join(own, name, how="anti"))
        left, right = (one.with_columns(code=loose(pl.col(name))).unique("code", keep="none") for one in strangers)
        if (pairs := left.join(right, "code", suffix="_model").sort(name)).height:
            keys = keys.with_columns(pl.col(name).replace(pairs[name], pairs[f"{name}_model"]))
            example = f"{pairs[name][0][:40]!r} with {pairs[f'{name}_model'][0][:40]!r}"
            reading.note(f"{pairs.height} {name}(s) are joined although they are spelt otherwise, as {example}.")
    return keys


def usual_suppliers(own: Column, reading: Reading, items: Items | None = None) -> Column:
    """So that "Acme." is the supplier "Acme", as the `items` spell it or else in its shortest spelling."""
    name, cells = pl.col("name"), pl.Series(own.tolist(), dtype=pl.String)
    model = pl.Series(items["supplier"].tolist() if items and "supplier" in items else [], dtype=pl.String)
    spellings = pl.concat([one.drop_nulls().unique(maintain_order=True) for one in (model, cells)]).to_frame("name")
    is_known = name.is_in(model.implode())
    usual = name.sort_by(~is_known, name.str.len_bytes(), maintain_order=True).first().over(tidied(name))
    pairs = spellings.with_columns(usual=usual).filter(~is_known).rows()
    if not (slips := {slip: right for slip, right in pairs if supplier_key(slip) != supplier_key(right)}):
        return own
    reading.note(f"The supplier(s) {listed(list(slips))} count as another that is spelt almost alike.")
    return cells.replace(slips).to_numpy()


def matches(items: pl.DataFrame, entries: pl.DataFrame, reading: Reading) -> pl.DataFrame:
    """Each pair of an `item` and an `entry`, by position. Locations count only if both tables have some."""
    by_location = all(keys["location"].is_not_null().any() for keys in (items, entries))
    if not by_location and entries["location"].is_not_null().any():
        reading.note("The items have no locations, so the tables are joined on sku alone.")
    on = list(LABELS) if by_location else ["sku"]
    entries = respelt(entries, items, reading).with_row_index("entry")
    return (
        items.with_row_index("item").join(entries, on, nulls_equal=True).select("item", "entry").sort("item", "entry")
    )


def warn_of_similar_skus(keys: pl.DataFrame) -> list[Notice]:
    """Where an item has several rows, a slip in one makes a second item of part of its stock."""
    spellings = keys.drop_nulls("sku").unique(maintain_order=True)
    if not (alike := key_names(spellings.filter(pl.struct(tidied(pl.col("sku")), "location").is_duplicated()))):
        return []
    message = f"the items {listed(alike, 6)} are spelt almost alike, and are kept apart"
    return [Notice("similar_sku", f"{message}; if they are the same, spell them alike")]


def are_distinct(keys: pl.DataFrame) -> bool:
    """By their hashes, which is several times quicker. So once in a great while it says no by mistake."""
    codes = np.sort(
        (keys["sku"].hash() if keys["location"].null_count() == keys.height else keys.hash_rows()).to_numpy()
    )
    return bool((codes[1:] != codes[:-1]).all())


def warn_of_repeats(keys: pl.DataFrame) -> list[Notice]:
    """An item that is listed twice is ordered twice."""
    if are_distinct(keys):
        return []
    named = keys.drop_nulls("sku")
    if not (twice := key_names(named.filter(named.is_duplicated()).unique(maintain_order=True))):
        return []
    message = f"the item(s) {listed(twice)} are listed more than once, and each row gets an order of its own"
    return [Notice("duplicate_item", f"{message}; keep one row each, or name what tells them apart as their location")]
