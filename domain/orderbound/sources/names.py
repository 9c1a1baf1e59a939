"""The names that columns commonly have. Those of one vendor's export are in profiles.toml."""

import functools
import re
import unicodedata

from orderbound.fields.vocabulary import ORDER_ITEM, STOCKED_ITEM, Vocabulary

# For each role, groups of names from the most telling to the least. Two columns of one group are a tie.
Aliases = dict[str, list[frozenset[str]]]

_UNIT = re.compile(r"[(\[][^()\[\]]*[)\]]\s*$")
_PARENT = re.compile(r"(?i)^((order|invoice)[ _]lines?(_ids)?|order reference|order_id)/")
_PLAIN_FIGURES = re.compile(
    r"(^|[^a])id$|^(po|order|document)$|(no|nr|num|number|code)$|^(row|line|index|unnamed|rank|position|bin|aisle)|^ean|upc|gtin|isbn"
    r"|weight|gewicht|length|width|height|depth|volume|size|price|preis|cost|value|amount|revenue|margin|tax|^vat"
    r"|discount|rate$|date|year|life|days|time|reorder|safety|^(min|max)|level$|categor|class|group|rating|growth"
    r"|share|percent|ytd|trend"
)
_UNIT_THAT_MATTERS = re.compile(r"000|thousand|million|\btsd\b|\W[km]\W|^.days.$", re.IGNORECASE)


@functools.lru_cache(1024)
def plain(name: str) -> str:
    """Without case, spacing, punctuation or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def unit_of(name: str) -> str:
    unit = _UNIT.search(name[:200])
    return unit[0] if unit else ""


def full_key(name: str) -> str:
    return plain(_PARENT.sub("", name))


def key(name: str) -> str:
    """Also without a unit in brackets, unless it says what the numbers mean."""
    name = _PARENT.sub("", name)
    unit = _UNIT.search(name[:200])
    return plain(name[: unit.start()] if unit and unit.start() and not _UNIT_THAT_MATTERS.search(unit[0]) else name)


def is_plain_figure(name: str) -> bool:
    """Whether a column of numbers is called something that is neither stock nor demand."""
    return bool(_PLAIN_FIGURES.search(plain(name)))


def _groups(*groups: str) -> list[frozenset[str]]:
    return [frozenset(map(plain, group.split())) for group in groups]


_PIVOT_LABELS = "row_labels zeilenbeschriftungen etiquettes_de_lignes etiquetas_de_fila"
(PIVOT_LABELS,) = _groups(_PIVOT_LABELS)
_ITEM_NAMES = "item_name product_name product_title"
_KEYS: Aliases = {
    "sku": _groups(
        "sku",
        "item_code item_number item_no item_id sku_code sku_id stock_code product_code product_id product_number "
        "product_no part_number part_no matnr material material_number article_number article_no artikelnummer "
        "artikelnr default_code internal_reference product_internal_reference variant_sku product_variant_sku "
        "lineitem_sku unique_id",
        "item product article artikel part produit producto articulo",
        "ean gtin upc barcode",
        f"{_ITEM_NAMES} {_PIVOT_LABELS}",
    ),
    "location": _groups(
        "location",
        "location_code location_id warehouse warehouse_id warehouse_code werks plant store store_id branch site "
        "shop lager filiale lagerort lagerortcode plnt",
        "location_name warehouse_name store_name",
    ),
}

SALES: Aliases = _KEYS | {
    "date": _groups(
        "date",
        "posting_date transaction_date invoice_date order_date date_order sale_date sales_date budat datum "
        "buchungsdatum fecha timestamp datetime sold_at ds pstng_date",
        "day week month period week_start week_starting week_ending period_start calendar_week kw tag woche monat",
        "document_date created_at purchase_date",
    ),
    "quantity": _groups(
        "quantity quantity_sold qty_sold sold_qty units_sold sales_qty sales_quantity",
        "qty product_uom_qty menge order_qty order_quantity qty_ordered quantity_ordered ordered_quantity "
        "quantity_purchased lineitem_quantity net_quantity quantite cantidad anzahl absatz",
        "units demand sold",
    ),
    "name": _groups(_ITEM_NAMES),
    "year": _groups("year jahr"),
    "unit": _groups("uom unit_of_measure unit_of_measure_code meins einheit", "unit sales_unit product_uom"),
    "order": _groups("order order_id order_no order_number order_reference invoice_no invoice_number", "name"),
    "stockout": _groups(
        "stockout out_of_stock sold_out unobserved",
        "days_out_of_stock stockout_days out_of_stock_days oos_days days_oos stockouts is_stockout stockout_flag oos",
    ),
    "promotion": _groups("promotion", "promo on_promotion on_promo is_promo is_promotion promo_flag promotion_flag"),
    "status": _groups("state status order_status order_state"),
    "payment": _groups("financial_status payment_status"),
    "cancelled_at": _groups("cancelled_at canceled_at"),
    "cancelled": _groups("cancelled canceled is_cancelled is_canceled void voided"),
    "returned": _groups("is_return is_returned"),
    "docstatus": _groups("docstatus"),
    "entry_type": _groups("entry_type postenart"),
    "document_type": _groups("document_type transaction_type voucher_type move_type line_type event_type belegart"),
    "type": _groups("type"),
    "direction": _groups("shkzg debit_credit_ind"),
    "movement": _groups("bwart mvt mvmt_type movement_type"),
    "source": _groups("source_location from_location", "from"),
    "destination": _groups("destination_location to_location", "to"),
}

_OTHER_NAMES = {
    "mean": "forecast mean_demand average avg average_demand avg_demand",
    "std": "sd stdev stddev std_deviation standard_deviation sigma rmse",
    "unit_cost": "cost cost_price purchase_price standard_cost cost_per_unit",
    "price": "unit_price sales_price sale_price selling_price list_price",
    "salvage_value": "salvage",
    "on_hand": "stock in_stock inventory qty_on_hand quantity_on_hand on_hand_qty stock_on_hand current_stock "
    "qty_available actual_qty labst free_stock available available_stock bestand lagerbestand",
    "on_order": "qty_on_order quantity_on_order on_order_qty incoming_qty qty_on_purch_order open_po_qty",
    "pack_size": "pack case_pack case_size order_multiple qty_multiple bstrf",
    "min_order": "moq min_order_qty min_order_quantity minimum_order minimum_order_quantity bstmi",
    "max_order": "max_order_qty max_order_quantity maximum_order maximum_order_quantity bstma",
    "lead_time_days": "plifz lead_time_in_days",
    "reserved": "reserved_qty reserved_quantity qty_reserved quantity_reserved reserved_stock committed qty_committed "
    "quantity_committed allocated allocated_qty qty_allocated outgoing outgoing_qty qty_on_sales_order reserviert",
    "supplier": "vendor supplier_name vendor_name preferred_vendor preferred_supplier default_supplier lieferant "
    "fournisseur proveedor",
    "description": f"item_description product_description material_description bezeichnung {_ITEM_NAMES}",
}
_LAST_RESORTS = {
    "on_hand": "soh qoh unrestricted stock_quantity inventory_quantity variant_inventory_qty balance_qty",
    "supplier": "supplier_code supplier_id supplier_no vendor_code vendor_id vendor_no",
    "description": "name title",
}
# Stock under these names is already less what is reserved.
(NET_STOCK,) = _groups("available available_stock free_stock qty_available")

_SIDE_TABLES: dict[str, Aliases] = {
    "events": {
        "name": _groups("name", "event event_name holiday holiday_name campaign promotion", "title description"),
        "start": _groups("start", "start_date from from_date begin first_day", "date day ds datum"),
        "end": _groups("end", "end_date to to_date until last_day"),
        "uplift": _groups("uplift", "factor uplift_factor multiplier lift"),
    },
    "open_orders": {
        "quantity": _groups(
            "outstanding outstanding_quantity outstanding_qty open_quantity open_qty remaining remaining_quantity "
            "remaining_qty pending_qty qty_to_receive",
            "quantity",
            "qty product_qty order_qty order_quantity qty_ordered quantity_ordered ordered_qty on_order menge units",
        ),
        "received": _groups("received received_qty received_quantity qty_received quantity_received"),
        "due_date": _groups(
            "due_date",
            "due eta expected expected_date expected_arrival expected_receipt_date expected_delivery_date "
            "arrival_date delivery_date date_planned liefertermin lieferdatum",
            "promised_date planned_date required_by required_date schedule_date",
            "date",
        ),
        "status": SALES["status"],
    },
    "suppliers": {
        "min_order_value": _groups("min_order_value", "minimum_order_value mov min_value minimum_value"),
        "min_order_units": _groups("min_order_units", "minimum_order_units min_units minimum_units"),
        "max_order_units": _groups("max_order_units", "maximum_order_units max_units maximum_units"),
    },
}
(OUTSTANDING,) = _SIDE_TABLES["open_orders"]["quantity"][:1]


def of_fields(known: Vocabulary) -> Aliases:
    own = {name: _groups(name, _OTHER_NAMES.get(name, ""), _LAST_RESORTS.get(name, "")) for name in known}
    return own | {name: groups for name, groups in _KEYS.items() if name in known}


def of_table(part: str, known: Vocabulary) -> Aliases:
    """For a table beside the items. `known` holds its fields, where a decision states them."""
    return (of_fields(known) or _KEYS) | _SIDE_TABLES.get(part, {})


ITEMS = of_fields(STOCKED_ITEM | ORDER_ITEM)


def known_keys(aliases: Aliases) -> dict[str, str]:
    return {name: role for role, groups in aliases.items() for group in groups for name in group}
