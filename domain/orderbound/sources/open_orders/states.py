"""Tell the lines that are still open from those that are cancelled, closed, mere quotes, or returns."""

import re

import polars as pl

from orderbound.problems import quoted
from orderbound.sources import names, words
from orderbound.sources.contents import as_words, distinct, holds_dates, is_date
from orderbound.sources.reading import listed
from orderbound.sources.table import Roles, Table

_OVER = (
    r"(?i)^((short|finally|fully|manually)[ _-]?)?(closed|completed?|received|delivered|fulfilled)( in full| short)?$"
    r"|^(refused|declined|withdrawn|expired|lapsed|archived|finished|closed for receiving|to bill|pending bill(ing)?"
    r"|erledigt|abgeschlossen|geschlossen|abgelehnt|gelöscht|(vollständig )?geliefert|cl[oô]tur[ée]e?|re[çc]ue?"
    r"|sold[ée]e?|livr[ée]e?|refus[ée]e?|cerrad[oa]|recibid[oa]|cancelad[oa]|rechazad[oa]|chius[oa]|geannuleerd|afgesloten)$"
)
_NOT_PLACED = (
    r"(?i)^(rfq|request for quot|(purchase )?(requisition|quot)|to approve|(pending|awaiting|waiting).* approval"
    r"|unapproved|not approved|in review|anfrage|rahmen|borrador|demande de prix)"
)
NOT_OPEN = f"{words.CANCELLED}|{words.UNCONFIRMED}|{words.RETURN}|{_OVER}|{_NOT_PLACED}"
# An order may be locked or billed before its goods come, so these close a line only where no quantity tells.
_PERHAPS_OVER = r"(?i)^(done|locked|(fully )?(billed|invoiced))$"
_PARTLY_RECEIVED = r"(?i)\b(part(ial(ly)?|ly)?([ _-]?(rec|deliv|fulf|ship)|$)|teil(weise )?gelief)"
OPEN = (
    r"(?i)^(o|open( order)?|new|active|(standard |purchase )?order|purchase|po|standard|item|ordered|on order|placed"
    r"|issued|sent|submitted|released|approved|authori[sz]ed|accepted|acknowledged|(un)?confirmed|pending|outstanding"
    r"|processing|in (progress|process|production|transit)|shipped|dispatched|expected|late|overdue|delayed|on time"
    r"|back.?order(ed)?|to receive( and bill)?|(pending|awaiting) (receipt|delivery|shipment|confirmation)"
    r"|not (yet )?(received|delivered|shipped|confirmed|cancel+ed|closed)|offen|bestellt|bestellung|bestätigt"
    r"|freigegeben|ouverte?|en cours|confirm[ée]e?|abiert[oa]|pendiente|confirmad[oa]|apert[oa])$"
    f"|{_PARTLY_RECEIVED}|{_PERHAPS_OVER}"
)
# A customer's order is received at its start, and is over once it has left.
_LEFT = r"(?i)^(wc-)?((fully[ _-]?)?(shipped|d[ie]spatched)|sent|in transit|collected|lost|versandt|exp[ée]di[ée]e?)$"
_TO_LEAVE = (
    r"(?i)^(wc-)?(sales?( order)?|(order )?received|re[çc]ue?|recibid[oa]|booked|firm|allocated|reserved|pick(ed|ing)"
    r"|packed|ready( to ship)?|un(fulfilled|shipped)|processing|to (deliver|ship)( and bill)?|pending fulfil+ment"
    r"|(verkaufs)?auftrag)$"
)

# The names of columns in which a yes, or a date, ends a line.
_ENDED = "cancell?ed|closed|deleted|voided|rejected|completed|completelydelivered|fullyreceived|completelyreceived"
CLOSED_FLAG = re.compile(
    rf"(is|line|date)?({_ENDED})(at|on|date|flag|ind|indicator)?"
    r"|(is)?(cancel|close|delete|deletion|void|draft|returns?(item|order)?)(flag|ind|indicator)?"
    r"|deliv(ery)?compl(eted?)?(ind|indicator)?|finaldelivery|purchasingdocumentdeletioncode|loekz|elikz|retpo"
    r"|storniert|geloscht|erledigt|loschkennzeichen|endlieferung|retourenposition|annulee?|cancelad[oa]"
)
_RECEIVED_FLAG = re.compile(r"(is|date)?(received|delivered)(at|on|date|flag)?|actual(delivery|receipt|arrival)(date)?")
_SHIPPED_FLAG = re.compile(
    r"(is|date)?(shipped|delivered|d[ie]spatched|fulfilled)(at|on|date|flag)?|actual(delivery|ship(ment|ping)?)(date)?"
)
# In these a no does.
CONFIRMED_FLAG = re.compile(r"(is|line)?(open|active|approved)(flag)?")
# SAP marks a deleted line with L.
_SET = rf"{words.YES}|^L$"
_OF_WHOLE_ORDER = ("status", "closed", "due_date", "location", "supplier", "order_date", "received_date")


def is_of_customers(table: Table) -> bool:
    return table.part == "customer_orders"


def noun(table: Table) -> str:
    """For messages."""
    return "customer order" if is_of_customers(table) else "open order"


def delivery_flag(table: Table) -> re.Pattern[str]:
    """The names of columns in which a yes, or a date, says that a line was delivered."""
    return _SHIPPED_FLAG if is_of_customers(table) else _RECEIVED_FLAG


def known_states(table: Table) -> str:
    return "|".join([NOT_OPEN, OPEN, *[_LEFT, _TO_LEAVE] * is_of_customers(table)])


def open_lines(table: Table, frame: pl.DataFrame, roles: Roles, *, counts_receipts: bool) -> pl.DataFrame:
    """With `unknown_state`, for the lines that count although they may not be open.

    `counts_receipts` is whether the quantities allow for what has come already.
    """
    states, flags = roles.get("status", []), roles.get("closed", [])
    frame = frame.with_columns(unknown_state=pl.lit(None, pl.String))
    for column, pattern in _profile_rules(table).items():
        frame = table.reading.leave_out(frame, ~pl.col(column).str.contains(pattern), "is not an open order")
    frame, unknown = frame.with_columns(as_words(frame[column]) for column in {*states, *flags}), {}
    for column in (*states, *flags):
        values = distinct(frame[column])
        if column in states:
            closed, unknown[column] = _judge_states(table, values, counts_receipts)
        else:
            closed, unknown[column] = _judge_flags(table.headers[column], values)
        frame = table.reading.leave_out(frame, pl.col(column).is_in(closed.implode()), "is not an open order")

    for column, values in unknown.items():
        is_unknown = pl.col(column).is_in(values.implode())
        if len(found := distinct(frame.filter(is_unknown)[column])):
            message = f"{noun(table)}s with {listed(found.to_list())} in {quoted(table.headers[column])} count as open"
            setting = f"; or list the states that do count in {table.part}_open_states" * (column in states)
            table.warn("unknown_word", f"{message}; remove any that will not come{setting}")
            frame = frame.with_columns(unknown_state=pl.when(is_unknown).then(column).otherwise("unknown_state"))
    if (
        "quantity" in roles
        and not counts_receipts
        and any(frame[column].str.contains(_PARTLY_RECEIVED).any() for column in states)
    ):
        message = (
            f"some {noun(table)}s are partly received, but all of {quoted(table.reading.columns['quantity'])} counts"
        )
        remedy = f"name what has come in {table.part}_received_column, or what is left in {table.part}_quantity_column"
        table.warn("suspect_column", f"{message}; {remedy}")
    return frame


def with_order_fields(frame: pl.DataFrame, table: Table, roles: Roles) -> pl.DataFrame:
    """An export may give an order's number, state and date on its first line alone."""
    number = frame[next(iter(table.headers))]
    if number.name in table.taken or not number.str.contains(r"\d").all() or holds_dates(number):
        return frame
    is_first = pl.col(number.name).is_not_null()
    further = frame.filter(~is_first)
    shared = [column for role in _OF_WHOLE_ORDER for column in roles.get(role, [])]
    if further.is_empty() or not (shared := [column for column in shared if further[column].is_null().all()]):
        return frame
    table.reading.note("A line whose first cell is empty is read as part of the order above it.")
    return frame.with_columns(pl.col(shared).first().over(is_first.cum_sum()))


def _profile_rules(table: Table) -> dict[str, str]:
    rules = table.profile.counts.items() if table.profile else ()
    keys = {column: names.full_key(header) for column, header in table.headers.items()}
    return {column: pattern for wanted, pattern in rules for column, key in keys.items() if key in wanted}


def _judge_states(table: Table, values: pl.Series, counts_receipts: bool) -> tuple[pl.Series, pl.Series]:
    """The states that close a line, and those that are not known."""
    is_closed = values.str.contains(NOT_OPEN) & ~values.str.contains(r"(?i)^(not (yet )?(cancel|void|rej)|part)")
    if not counts_receipts:
        is_closed |= values.str.contains(_PERHAPS_OVER)
    if (values == "purchase").any():
        # Beside Odoo's "purchase", "sent" is a request for a quotation.
        is_closed |= values == "sent"
    is_open = values.str.contains(OPEN)
    if is_of_customers(table):
        is_open |= values.str.contains(_TO_LEAVE)
        is_closed = (is_closed | values.str.contains(_LEFT)) & ~values.str.contains(_TO_LEAVE)
    is_unknown = ~is_closed & ~is_open
    is_asked = values.str.to_lowercase().is_in([state.lower() for state in table.options.names("open_states")])
    if is_asked.any():
        return values.filter((is_closed | is_unknown) & ~is_asked), values.clear()
    return values.filter(is_closed), values.filter(is_unknown)


def _judge_flags(header: str, values: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The marks that close a line, and those that are not known."""
    is_no = values.str.contains(f"{words.NO}|{words.NO_DATE}")
    is_dated = pl.Series([is_date(text) for text in values], dtype=pl.Boolean)
    is_yes = ~is_no & (values.str.contains(_SET) | is_dated)
    if CONFIRMED_FLAG.fullmatch(names.key(header)):
        is_closed = is_no | values.str.contains(NOT_OPEN)
    else:
        is_closed = is_yes | values.str.contains(NOT_OPEN)
    return values.filter(is_closed), values.filter(~(is_closed | is_yes | is_no | values.str.contains(OPEN)))
