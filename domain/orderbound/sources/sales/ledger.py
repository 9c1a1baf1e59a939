"""Tell sales and returns from the other rows of an order list or a stock ledger."""

from collections.abc import Iterable

import polars as pl

from orderbound.problems import Choices, refusal
from orderbound.sources import words
from orderbound.sources.options import RECEIPTS
from orderbound.sources.sales.lines import SalesLines

# SAP's goods issues to customers and their returns, each with its reversal.
_SALES_MOVEMENTS = ["251", "252", "601", "602", "633", "634", "651", "652", "653", "654", "655", "656", "657", "658"]
# Receipts as a share of issues: too few to keep an item in stock, or too many to be returns.
_SURELY_RETURNS, _SURELY_DELIVERIES = 0.25, 0.75
# With one of these, only sales and returns are left.
_CLASSIFIERS = ("entry_type", "movement", "destination", "transfer")
_RETURNS = {
    **dict.fromkeys(("entry_type", "document_type", "movement"), words.RETURN),
    **{"returned": words.YES, "source": words.CUSTOMER, "transfer": words.TRANSFER_BACK},
}


def drop_unconfirmed(lines: SalesLines) -> None:
    """These may be dated in the future, so unlike other rows they do not show how far the file reaches."""
    kinds = lines.kinds
    kinds = kinds.drop(name for name in ("entry_type", "movement") if name in kinds and kinds[name].is_null().all())
    # A column called "type" may as well hold kinds of product.
    if "type" in kinds and "document_type" not in kinds and kinds["type"].str.contains(words.TRANSACTION).any():
        kinds = kinds.rename({"type": "document_type"})
    lines.kinds = kinds
    rules = [
        ("status", _says("status", words.UNCONFIRMED)),
        # Beside Odoo's "sale", "sent" is a quotation. Elsewhere it is an invoice or a parcel on its way.
        ("status", _says("status", "(?i)^sent$") & _any_says("status", words.SALE)),
        ("docstatus", pl.col("docstatus") == "0"),
        ("document_type", _says("document_type", words.UNCONFIRMED)),
    ]
    _drop(lines, rules, "is not a confirmed order")
    if "destination" in kinds or "transfer" in kinds:
        _drop(lines, [("status", _says("status", words.NOT_MOVED))], "is a move that is not done")


def drop_non_sales(lines: SalesLines) -> None:
    cancelled = (
        *(
            (name, _says(name, words.CANCELLED) & ~_says(name, words.NOT))
            for name in ("status", "payment", "document_type")
        ),
        ("cancelled", _says("cancelled", f"{words.YES}|{words.DATE}")),
        ("cancelled_at", _says("cancelled_at", r"[1-9]")),
        ("docstatus", pl.col("docstatus") == "2"),
    )
    _drop(lines, cancelled, "is cancelled")
    _drop(lines, [("refunded", pl.col("refunded"))], "was refunded")
    # What a supplier ships straight to a customer takes nothing from stock.
    moves_no_sale = (_is("source", words.CUSTOMER) == _is("destination", words.CUSTOMER)) | (
        _is("source", words.SUPPLIER) | _is("destination", words.SUPPLIER)
    )
    others = (
        ("entry_type", _says("entry_type", words.OTHER)),
        ("document_type", _says("document_type", words.OTHER)),
        ("movement", _is_other_movement(pl.col("movement"))),
        ("destination", moves_no_sale),
        ("transfer", ~_is("transfer", f"{words.TRANSFER_OUT}|{words.TRANSFER_BACK}")),
        ("line_type", ~_says("line_type", r"(?i)^(item|artikel|article|producto)$")),
    )
    _drop(lines, others, "is not a sale")
    twice = _says("document_type", "(?i)^sales order$") & _any_says("document_type", "(?i)^(sales )?invoice$")
    _drop(lines, [("document_type", twice)], "is an order in a file of invoices")
    is_allowed = _says("document_type", words.RETURN_ALLOWED)
    is_credited = (_says("document_type", words.RETURN) & ~is_allowed & (pl.col("count") > 0)).any()
    if "entry_type" not in lines.kinds:
        _drop(lines, [("document_type", is_allowed & is_credited)], "allows a return, in a file that has the credits")
    else:
        entry_type = pl.col("entry_type").fill_null("").str.normalize("NFKC")
        unknown = lines.of_kind(~entry_type.str.contains(f"{words.SALE}|{words.RETURN}"))
        lines.of_unknown_type = lines.first_of_each_item(unknown, "sku", "location").select("row", "sku", "location")
        lines.leave_out(unknown, "has an entry type not known as a sale")


def _says(column: str, pattern: str) -> pl.Expr:
    return pl.col(column).str.contains(pattern)


def _is(column: str, pattern: str) -> pl.Expr:
    return _says(column, pattern).fill_null(False)


def _any_says(column: str, pattern: str) -> pl.Expr:
    return (_says(column, pattern) & (pl.col("count") > 0)).any()


def _drop(lines: SalesLines, rules: Iterable[tuple[str, pl.Expr]], reason: str) -> None:
    if applicable := [unwanted for column, unwanted in rules if column in lines.kinds]:
        lines.leave_out(lines.of_kind(pl.any_horizontal(applicable)), reason)


def _is_other_movement(movement: pl.Expr) -> pl.Expr:
    return (
        pl.when(movement.str.contains(r"^\d+$"))
        .then(~movement.is_in(_SALES_MOVEMENTS))
        .otherwise(movement.str.contains(words.OTHER))
    )


def sign_sales(lines: SalesLines, receipts: str | None) -> dict[str, str]:
    """Make sales positive and returns negative. It gives what it concluded, where the lines showed anything."""
    kinds, reading, quantity = lines.kinds, lines.reading, pl.col("quantity")
    marks = [_is(column, pattern) for column, pattern in _RETURNS.items() if column in kinds]
    returned = pl.any_horizontal(False, *marks)
    classified = any(column in kinds for column in _CLASSIFIERS)
    found = {}
    if "direction" in kinds:
        incoming = pl.col("direction").str.to_uppercase() == "S"
        kinds = kinds.with_columns(quantity=pl.when(incoming).then(-quantity.abs()).otherwise(quantity.abs()))
        reading.note("Rows marked H are read as goods going out, and rows marked S as goods coming in.")
    elif _sales_are_negative(kinds.filter(~returned), by_units=classified):
        kinds = kinds.with_columns(quantity=-quantity)
        reading.note("Most quantities are negative, as in a stock ledger, so the negative ones are the sales.")
        found["sign"] = "negative"
    else:
        classified = True
        found |= {"sign": "positive"} if (kinds["quantity"] > 0).any() else {}
    lines.kinds = kinds = kinds.with_columns(quantity=pl.when(returned).then(-quantity.abs()).otherwise(quantity))
    receipts = receipts or ("returns" if classified else _receipts(kinds))
    found |= {"receipts": receipts} if (kinds["quantity"] < 0).any() else {}
    if receipts == "deliveries":
        lines.leave_out(lines.of_kind(quantity < 0), "is a delivery into stock")
    elif returns := kinds.filter(quantity < 0)["count"].sum():
        reading.note(f"{returns} return(s) are netted off their own period, which never goes below zero.")
    return found


def _sales_are_negative(kinds: pl.DataFrame, *, by_units: bool) -> bool:
    """Where only sales and returns are left, sales outweigh; beside deliveries, they outnumber."""
    rows, units = ((measure * kinds["count"]).sum() for measure in (kinds["quantity"].sign(), kinds["quantity"]))
    return bool((units if by_units else rows or units) < 0)


def _receipts(kinds: pl.DataFrame) -> str:
    units = kinds["quantity"] * kinds["count"]
    issued, received = float(units.clip(0).sum()), -float(units.clip(upper_bound=0).sum())
    if _SURELY_RETURNS * issued < received < _SURELY_DELIVERIES * issued:
        message = "the incoming rows could be customers' returns or suppliers' deliveries"
        choices = Choices("receipts", RECEIPTS if 2 * received < issued else RECEIPTS[::-1])
        raise refusal("receipts", "ambiguous_receipts", f"{message}; set receipts to returns or deliveries", choices)
    return "returns" if received <= _SURELY_RETURNS * issued else "deliveries"
