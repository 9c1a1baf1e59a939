"""Signs that the rows summed for an item are not all its sales."""

import re

import polars as pl

from orderbound.problems import Notice, quoted
from orderbound.sources import names, words
from orderbound.sources.table import Table

_FLAGS = ("cancelled", "returned", "stockout")
_UNDERSTOOD = {
    "status": f"{words.STANDING}|{words.UNDONE}",
    "document_type": f"{words.BILLED}|{words.RETURN}",
    "movement": rf"^\d+$|{words.SALE}|{words.RETURN}",
    **dict.fromkeys(_FLAGS, f"{words.YES}|{words.NO}"),
    "stockout": rf"{words.YES}|{words.NO}|^\W?\d+([.,]\d+)?$",
}
_VARIANT = re.compile(
    r"(product|item)?(size|colou?r|variant(title|name|code)?)|grosse|farbe|taille|couleur|talla|pricepointname"
    r"|(store|warehouse|location|branch|shop|outlet|depot|site|plant)(name|no|number|code|id)?"
)
_RETURNED = re.compile(r"(qty|quantity|units)(returned|refunded)|(return(ed)?|refunded)(qty|quantity|units)|returns")
_DESCRIPTION = re.compile(r"(item|material)?description|bezeichnung")
_MAX_LISTED_WORDS = 5


def unknown_words(sales: pl.DataFrame, columns: dict[str, str]) -> list[Notice]:
    """`sales` holds the rows that count. Where they all have one state or kind, there is nothing to tell apart."""
    notices = []
    for role, understood in _UNDERSTOOD.items():
        # In a ledger the entry type decides, and each document is a movement of its own.
        if role not in sales or (role == "document_type" and "entry_type" in sales):
            continue
        found = sales[role].drop_nulls().unique().sort()
        unknown = found.filter(~found.str.contains(understood))
        if len(unknown) and (role in _FLAGS or (~found.str.contains(words.RETURN)).sum() > 1):
            listing = ", ".join(map(quoted, unknown.head(_MAX_LISTED_WORDS)))
            message = f"rows with {listing} in {quoted(columns.get(role) or columns['type'])} count as ordinary sales"
            notices.append(Notice("unknown_word", f"{message}; remove any that are none, or that repeat other rows"))
    return notices


def unread_marks(table: Table, frame: pl.DataFrame) -> list[Notice]:
    """A column of unknown name may still mark the rows that are no sales."""
    for column, header in table.free.items():
        found = frame[column].unique()
        if _RETURNED.fullmatch(names.key(header)) and found.str.contains("[1-9]").any():
            message = f"the column {quoted(header)} is not read; if the quantities are gross, subtract it from them"
            return [Notice("column_ignored", message)]
        if len(marks := found.filter(found.str.contains(words.NO_SALE))):
            message = f"the column {quoted(header)} is not read, so its {quoted(marks.sort()[0])} rows count as sales"
            remedy = "if they are none, remove them; to have it read, name it in status_column or document_type_column"
            return [Notice("column_ignored", f"{message}; {remedy}")]
    return []


def unread_variants(table: Table, frame: pl.DataFrame) -> list[Notice]:
    """Sizes or stores under one sku need orders of their own."""
    # SAP's "Item" numbers the lines of a document, which their descriptions give away.
    may_be_lines = names.key(table.reading.columns.get("sku", "")) == "item"
    for column, header in table.free.items():
        key = names.key(header)
        if _VARIANT.fullmatch(key) or (may_be_lines and _DESCRIPTION.fullmatch(key)):
            kinds = frame.group_by("sku", "location", maintain_order=True).agg(pl.col(column).drop_nulls().n_unique())
            if len(mixed := kinds.filter(pl.col(column) > 1)):
                message = f"rows that differ in {quoted(header)} are summed, as for {quoted(mixed['sku'][0] or '')}"
                remedy = "to keep them apart, name it in sku_column or location_column; if not, in ignore_columns"
                return [Notice("column_ignored", f"{message}; {remedy}")]
    return []
