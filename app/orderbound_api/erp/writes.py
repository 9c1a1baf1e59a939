"""Write the rules that differ, one at a time, so that each change's status is true whenever this stops."""

from collections.abc import Iterable

from orderbound import Notice
from orderbound_api.erp.changes import Change
from orderbound_api.erp.connection import ErpError, RefusedError, UnavailableError
from orderbound_api.erp.levels import are_same
from orderbound_api.erp.records import Erp, Levels

# So many failures in a row have one cause, such as a missing right.
_MAX_FAILURES_IN_A_ROW = 20


def apply(erp: Erp, changes: Iterable[Change]) -> None:
    failures = 0
    for change in changes:
        if change.levels is None or change.status not in ("to_create", "to_update"):
            continue
        _write(erp, change, change.levels)
        failures = failures + 1 if change.error else 0
        if change.error and failures == _MAX_FAILURES_IN_A_ROW:
            raise ErpError(f"{failures} writes in a row failed: {change.error.message}")


def _write(erp: Erp, change: Change, levels: Levels) -> None:
    planned, change.status = change.status, "unknown"
    try:
        erp.write(change.item, levels)
    except UnavailableError:
        change.status = planned
        raise
    except RefusedError as error:
        change.status, change.error = "refused", Notice("refused", str(error))
        return
    except ErpError as error:
        # A write that does not show may still be under way, so it is not sent again.
        stored = erp.stored(change.item)
        if stored is None or not are_same(stored, levels):
            change.error = Notice("no_reply", str(error))
            return
    change.status = "updated" if change.item.rule else "created"
