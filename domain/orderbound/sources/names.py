"""The names that columns commonly have. Those of one vendor's export are in profiles.toml."""

import functools
import re
import unicodedata
from collections.abc import Iterable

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
_UNIT_THAT_MATTERS = re.compile(r"000|thousand|million|\btsd\b|\W[km]\W|^.(work(ing)? ?|business )?days.$", re.I)
_ADDRESS = re.compile(r"city|town|zip|post(al)?code|street|address|status")
_MAX_STATES = 8


@functools.lru_cache(1024)
def plain(name: str) -> str:
    """Without case, spacing, punctuation or accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def spaced(name: str) -> str:
    """Its words, in lower case and without accents, so that "LeadTime_days" is "lead time days"."""
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name[:100]))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare))).lower()


def says_quantity(name: str) -> bool:
    return bool(re.search(r"qty|quant|menge|cantidad|units", plain(name)))


def is_address(headers: Iterable[str], states: list[str]) -> bool:
    """Whether a column called "State", with these values, is part of an address."""
    is_coded = all(re.fullmatch("[A-Z]{2,3}", state) for state in states)
    return len(states) > _MAX_STATES or is_coded or any(_ADDRESS.search(key(header)) for header in headers)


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


def _counted(states: str) -> str:
    """The names for a number of units in each of these states, such as open_qty and quantity_open."""
    pairs = ((state, noun) for state in states.split() for noun in ("qty", "quantity", "units"))
    return " ".join(f"{state}_{noun} {noun}_{state}" for state, noun in pairs)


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
        "item product article artikel part produit producto articulo articolo prodotto produto artigo",
        "ean gtin upc barcode",
        f"{_ITEM_NAMES} {_PIVOT_LABELS} goods",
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
    "closing_stock": _groups(
        "closing_stock",
        "closing_qty closing_quantity endbestand schlussbestand inventario_final eindvoorraad",
    ),
    "charge": _groups("amount_type amount_description charge_type fee_type"),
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
    "lead_time_days": "plifz lead_time_in_days lead_time_working_days lead_time_business_days lead_time_workdays",
    "price_breaks": "price_break quantity_breaks qty_breaks price_tiers tier_prices staffelpreise preisstaffel",
    "booked": "booked_orders firm_orders",
    "waste_cost": "waste_cost_per_unit unit_waste_cost cost_of_waste spoilage_cost wastage_cost",
    "reserved": "reserved_qty reserved_quantity qty_reserved quantity_reserved reserved_stock committed qty_committed "
    "quantity_committed allocated allocated_qty qty_allocated outgoing outgoing_qty qty_on_sales_order reserviert",
    "supplier": "vendor supplier_name vendor_name preferred_vendor preferred_supplier default_supplier lieferant "
    "fournisseur proveedor",
    "supplied_by": "source_location source_warehouse supplying_location supplying_warehouse supplying_plant "
    "supplied_from replenished_from replenish_from transfer_from transfer_from_code resupply_from",
    "replaced_by": "successor successor_sku superseded_by replacement_sku replacement_item follow_up_material "
    "nachfolger nachfolgeartikel",
    "description": f"item_description product_description material_description bezeichnung {_ITEM_NAMES}",
}
_LAST_RESORTS = {
    "on_hand": "soh qoh unrestricted stock_quantity inventory_quantity variant_inventory_qty balance_qty closing_stock",
    "supplier": "supplier_code supplier_id supplier_no vendor_code vendor_id vendor_no",
    "description": "name title",
}
# Stock under these names is already less what is reserved.
(NET_STOCK,) = _groups("available available_stock free_stock qty_available")
# And under these it is also less what cannot be sold.
USABLE_STOCK = NET_STOCK | _groups("unrestricted labst frei_verwendbar afn_fulfillable_quantity")[0]
# The columns of an item table that are no fields. Those of batches and bins tell an item's rows apart.
BATCH, BIN = _groups(
    "batch batch_no batch_number batch_id batch_code lot lot_no lot_number lot_id lot_code lot_serial_number serial "
    "serial_no serial_number charg charge chargennummer lote lotto",
    "bin bin_code bin_no bin_number bin_location shelf "
    "aisle rack zone pallet_id lpn license_plate storage_location storage_bin sloc lgort lagerplatz emplacement",
)
STOCK: Aliases = {
    "expiry_date": _groups(
        "expiry_date expiration_date",
        "expiry expiration expires expires_on expires_at expire_date exp_date exp best_before best_before_date bbd "
        "use_by use_by_date sled sled_bbd vfdat mhd verfallsdatum ablaufdatum date_de_peremption dlc caducidad "
        "fecha_de_caducidad scadenza tht validade lot_expiry lot_expiration batch_expiry shelf_life_expiration_date "
        "mindesthaltbarkeitsdatum haltbar_bis",
    ),
    "unit": _groups(
        "stock_uom stock_unit base_uom base_unit base_unit_of_measure stockkeeping_unit inventory_uom",
        "uom unit_of_measure unit_of_measure_code meins einheit unit",
    ),
    "order_unit": _groups(
        "moq_unit moq_uom min_order_unit min_order_uom",
        "order_unit order_uom purchase_unit purchase_uom purchasing_unit purch_unit_of_measure buying_unit bstme",
    ),
}
# These are without their units. What is left of a life when the goods arrive goes before the whole of it.
SHELF_LIFE = _groups(
    " ".join(f"shelf_life_{at}_{event}" for at in ("on", "at") for event in ("receipt", "arrival", "delivery")),
    "shelf_life",
    "total_shelf_life tot_shelf_life slife mhdhb product_life product_shelf_life storage_life vase_life haltbarkeit "
    "haltbarkeitsdauer gesamthaltbarkeit duree_de_vie duree_de_conservation vida_util houdbaarheid expiration_time "
    "expiration_calculation",
)
SHELF_LIFE_UNIT, PRODUCTION_DATE, ISSUE = _groups(
    "shelf_life_unit shelf_life_uom shelf_life_period iprkz period_ind period_ind_for_sled period_indicator "
    "period_indicator_for_sled shelf_life_expiration_date_period periodenkennzeichen periodenkennz_mhd",
    "production_date prod_date date_of_production produced_on manufacturing_date manufacture_date date_of_manufacture "
    "manufactured_on mfg_date mfd hsdat herstelldatum herstellungsdatum produktionsdatum date_de_fabrication "
    "fecha_de_fabricacion",
    "issue_rule issue_method issue_policy issue_order issuing_policy rotation stock_rotation removal_strategy "
    "force_removal_strategy picking_strategy picking_rule auslagerungsstrategie entnahmestrategie",
)
# The roles of a table with a row for each price break, and names that head its quantities if its rows bear that out.
BREAKS: Aliases = {
    "break_quantity": _groups(
        "break_quantity",
        _counted("break price_break tier from") + " staffelmenge ab_menge menge_ab",
        "price_break price_breaks break",
    ),
    "break_price": _groups("break_price", "tier_price break_cost tier_cost staffelpreis"),
}
(PERHAPS_BREAK,) = _groups(_counted("min minimum order") + " mindestmenge from")
# These are fields only if their cells hold weekdays, or dates.
_ORDER_DAYS = "order_days order_day ordering_days order_weekday order_on bestelltage bestelltag jours_de_commande"
_DELIVERY_DAYS = "delivery_days delivery_day delivery_weekday delivers_on liefertage liefertag jours_de_livraison"
_OUR_CLOSURE = "store_closed shop_closed our_closed_days our_closed_dates our_holidays"
_CLOSURE = "closed closed_days closed_on days_closed closures closing_days ruhetag ruhetage geschlossen schliesstage"
_SUPPLIER_CLOSURE = " ".join(
    f"{who}_{what}"
    for who in ("supplier", "vendor", "factory")
    for what in ("closed", "closed_days", "closed_dates", "closure", "closures", "holiday", "holidays", "shutdown")
)
CALENDARS: Aliases = {
    "order_weekdays": _groups(_ORDER_DAYS),
    "delivery_weekdays": _groups(_DELIVERY_DAYS),
    "closed_weekdays": _groups(_OUR_CLOSURE, _CLOSURE),
    "closed_dates": _groups(_OUR_CLOSURE, _CLOSURE),
    "supplier_closed_dates": _groups(_SUPPLIER_CLOSURE),
}
# In a table of suppliers, it is the supplier that is closed.
SUPPLIERS_CALENDARS = CALENDARS | {
    "closed_weekdays": _groups(_OUR_CLOSURE),
    "closed_dates": _groups(_OUR_CLOSURE),
    "supplier_closed_dates": _groups(_SUPPLIER_CLOSURE, f"{_CLOSURE} holiday holidays shutdown betriebsferien"),
}
# These are without their units.
MEASURES: Aliases = {
    "unit_weight": _groups(
        "unit_weight weight_per_unit gross_weight shipping_weight bruttogewicht brgew poids_brut",
        "weight item_weight product_weight gewicht poids peso",
        "net_weight nettogewicht ntgew poids_net",
    ),
    "unit_size": _groups("unit_volume volume_per_unit", "volume item_volume volumen cube"),
    "max_order_weight": _groups("max_order_weight maximum_order_weight max_weight maximum_weight weight_limit"),
    "max_order_volume": _groups("max_order_volume maximum_order_volume max_volume maximum_volume volume_limit"),
}
TIMES: Aliases = {
    "lead_time_days": _groups("lead_time delivery_lead_time delivery_time lieferzeit delai_de_livraison lt"),
    "lead_time_std_days": _groups("lead_time_std lead_time_sd lead_time_std_dev lead_time_standard_deviation"),
    "review_days": _groups(
        "review review_period review_interval review_cycle order_cycle order_interval bestellzyklus"
    ),
}
# A supplier's least order under these names may be money or units.
(LEAST_ORDER,) = _groups(
    "moq min_order minimum_order order_minimum minimum mindestbestellung commande_minimum pedido_minimo"
)

_STILL_TO_COME = _groups(
    _counted("outstanding open remaining pending unreceived undelivered open_po balance")
    + " outstanding remaining still_to_be_delivered remaining_open_quantity qty_due quantity_due restmenge "
    "restbestellmenge offene_menge noch_zu_liefern reste_a_livrer reliquat cantidad_pendiente",
    _counted("to_receive to_be_received to_deliver to_be_delivered unshipped unfulfilled")
    + " open pending to_receive offen",
)
_WHOLE_ORDER = _groups(
    "quantity",
    _counted("order ordered po") + " qty product_qty ordered_purchase_quantity on_order menge bestellmenge units",
    "ordered quantite quantite_commandee cantidad quantita aantal",
)
OUTSTANDING, ORDERED = (frozenset().union(*groups) for groups in (_STILL_TO_COME, _WHOLE_ORDER))
_CANCELLED = _groups(_counted("cancelled canceled") + " cancelled canceled stornierte_menge")
_REVISED = " ".join(
    f"{change}_{date}"
    for change in ("revised", "new", "updated", "rescheduled", "confirmed", "current", "latest")
    for date in ("eta", "due", "due_date", "delivery", "delivery_date", "arrival", "arrival_date", "receipt_date")
)

_SIDE_TABLES: dict[str, Aliases] = {
    "events": {
        "name": _groups("name", "event event_name holiday holiday_name campaign promotion", "title description"),
        "start": _groups("start", "start_date from from_date begin first_day", "date day ds datum"),
        "end": _groups("end", "end_date to to_date until last_day"),
        "uplift": _groups("uplift", "factor uplift_factor multiplier lift"),
    },
    "open_orders": {
        "quantity": _STILL_TO_COME + _WHOLE_ORDER,
        "received": _groups(
            _counted("received rcvd recd") + " received quantity_fulfilled_received wemng gelieferte_menge",
            _counted("delivered gr") + " delivered geliefert quantite_recue cantidad_recibida",
        ),
        "cancelled": _CANCELLED,
        "revised_date": _groups(f"{_REVISED} revised_date rescheduled_date rescheduled_to bestatigter_termin"),
        "unit": _groups("order_unit order_uom purchase_unit purchase_uom purchase_unit_symbol bestelleinheit")
        + SALES["unit"]
        + _groups("um uom_code uom_name unit_code unit_name unite unidad unita eenheid me"),
        "stock_unit": STOCK["unit"][:1],
        "unit_factor": _groups(
            "unit_factor conversion_factor uom_conversion_factor qty_per_unit_of_measure items_per_unit"
        ),
        "due_date": _groups(
            "due_date",
            "due eta expected expected_date expected_arrival expected_receipt_date expected_delivery_date "
            "arrival_date delivery_date date_planned liefertermin lieferdatum eindt due_date_receive_by "
            "erwartetes_wareneingangsdatum date_de_livraison fecha_de_entrega leverdatum data_consegna "
            "data_di_consegna data_de_entrega",
            "promised_date planned_date required_by required_date schedule_date",
            "need_by_date requested_delivery_date",
            "date",
        ),
    },
    "past_orders": {
        "supplier": _groups("supplier", _OTHER_NAMES["supplier"], _LAST_RESORTS["supplier"]),
        "order_date": _groups(
            "order_date",
            "ordered_on ordered_at date_ordered ordered_date po_date purchase_date purchase_order_date date_order "
            "placed_on date_placed bestelldatum bedat date_de_commande fecha_de_pedido data_ordine besteldatum",
            "confirmation_date date_approve document_date belegdatum transaction_date ordered placed",
            "created_on created_at creation_date date",
        ),
        "received_date": _groups(
            "received_date",
            "date_received received_on received_at actual_receipt_date actual_delivery_date actual_arrival_date "
            "actual_delivery actual_arrival goods_receipt_date gr_date grn_date delivered_date date_delivered "
            "delivered_on arrived_on effective_date wareneingang wareneingangsdatum geliefert_am date_de_reception "
            "fecha_de_recepcion ontvangstdatum",
            "receipt_date received delivered arrived",
        ),
        "quantity": _WHOLE_ORDER,
        "cancelled": _CANCELLED,
    },
    "suppliers": {
        "min_order_value": _groups(
            "min_order_value",
            "minimum_order_value mov min_value minimum_value",
            "min_order_amount minimum_order_amount minimum_spend mindestbestellwert",
        ),
        "min_order_units": _groups(
            "min_order_units",
            "minimum_order_units min_units minimum_units",
            _counted("min_order minimum_order") + " mindestbestellmenge",
        ),
        "max_order_units": _groups(
            "max_order_units", "maximum_order_units max_units maximum_units", _counted("max_order maximum_order")
        ),
    },
}
_SIDE_TABLES["components"] = {
    "sku": _groups(
        "kit kit_sku kit_code kit_item bundle bundle_sku set parent parent_sku parent_item parent_item_no assembly",
        "sku",
    )
    + _KEYS["sku"],
    "component": _groups(
        "component", "component_sku component_item component_code child child_sku child_item member_item komponente"
    ),
    "quantity": _groups("quantity_per qty_per component_quantity component_qty per_kit", "quantity qty units menge"),
}
_SIDE_TABLES["customer_orders"] = _SIDE_TABLES["open_orders"] | {
    "received": _groups(
        _counted("delivered shipped fulfilled dispatched despatched") + " delivered shipped fulfilled geliefert "
        "gelieferte_menge menge_geliefert quantite_livree cantidad_entregada"
    ),
    # Goods must be there when they leave, which may be days before they reach the customer.
    "due_date": _groups(
        "due_date",
        "ship_date shipment_date shipping_date ship_by requested_ship_date planned_shipment_date warenausgangsdatum",
    )
    + _SIDE_TABLES["open_orders"]["due_date"][1:-1]
    + _groups("commitment_date requested_date wunschtermin wunschlieferdatum", "date"),
}


def of_fields(known: Vocabulary) -> Aliases:
    own = {name: _groups(name, _OTHER_NAMES.get(name, ""), _LAST_RESORTS.get(name, "")) for name in known}
    return own | {name: groups for name, groups in _KEYS.items() if name in known}


def of_table(part: str, known: Vocabulary) -> Aliases:
    """For a table beside the items. `known` holds its fields, where a decision states them."""
    keys = {"sku": _KEYS["sku"]} if part == "past_orders" else _KEYS
    return (of_fields(known) or keys) | _SIDE_TABLES.get(part, {})


ITEMS = of_fields(STOCKED_ITEM | ORDER_ITEM)


def known_keys(aliases: Aliases) -> dict[str, str]:
    return {name: role for role, groups in aliases.items() for group in groups for name in group}
