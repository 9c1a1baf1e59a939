"""Open orders as ERPs export them: only what is still to come counts, and what is not read is named."""

import pytest

from reading import column, notices, read, refusal, said

SALES = "sku,date,qty\nA,2026-03-02,5\nA,2026-03-03,5\nB,2026-03-03,1"
# In each file below A has 5 units to come, in 12 days.
DUE, RIGHT = "2026-03-16", {"A": [[12], [5]], "B": None}


def with_orders(orders, sales=SALES, items=None, **settings):
    query = {f"open_orders_{name}": value for name, value in settings.items()} | ({"items": items} if items else {})
    return read(sales, "replenishment", open_orders=orders.replace("DUE", DUE), **query)


def marked(header, live, *dead):
    return "\n".join([f"sku,qty,due,{header}", f"A,5,DUE,{live}", *(f"A,90,DUE,{word}" for word in dead)])


READ_RIGHTLY = {
    "a state under another name": marked("Line Status", "Open", "Cancelled", "Short closed", "To Approve"),
    "states under any name": marked("Phase", "Released", "Closed", "RFQ"),
    "two columns of states": marked(
        "Approval Status,Receipt Status", "Approved,Open", "Draft,Open", "Approved,Received"
    ),
    "a state of billing": marked("Billing Status", "Fully Billed"),
    "an address": marked("City,State,Status", "Reno,Nevada,Open", "Dayton,Ohio,Void"),
    "kinds of document": marked("Document Type", "Order", "Quote", "Return Order", "Blanket Order"),
    "a name like a state": marked("Description", "Return spring"),
    "kinds under a plain name": marked("Order Category", "Standard", "Quote"),
    "an invoice's dates": "sku,qty,due,Invoice due date,Order date\nA,5,DUE,2026-05-01,2026-03-10",
    "numbers with exponents": "sku,qty,received,due\nA,1.1E+01,6E+00,DUE",
    "full-width letters and full stops": marked("UOM,Status", "\uff50\uff43\uff53,Open.", "pcs,Closed."),
    "a flag": marked("Is Cancelled", "0", "1"),
    "a mark": marked("Delivery Completed", "", "X"),
    "a date of cancelling": marked("Cancelled at", "", "2026-03-01"),
    "a flag of open lines": marked("Open", "yes", "no"),
    "a flag of receipt": marked("Received", "N", "Y"),
    "a date of receipt": marked("Date received", "", "2026-03-01"),
    "done, with no quantity received": marked("Status", "Open", "Done"),
    "locked before it came": "sku,qty,received,due,status\nA,8,3,DUE,done\nA,9,0,DUE,sent\nA,1,1,DUE,purchase",
    "a part receipt and its date": "sku,qty,received,Date received,due\nA,8,3,2026-03-01,DUE",
    "a state on an order's first line": "PO,Status,sku,qty,due\nP1,Cancelled,B,9,DUE\n,,A,9,DUE\nP2,Open,A,5,DUE",
    "a flag in the first column": "Deleted,sku,qty,due\nX,A,9,DUE\n,A,5,DUE",
    "part cancelled": "sku,qty,Qty Received,Qty Cancelled,due\nA,20,12,3,DUE\nB,4,-,4,DUE",
    "more delivered than ordered": "sku,Open Qty,due\nA,5,DUE\nB,-2,DUE",
    "the rest beside the whole": "sku,Qty,Received Qty,Pending Qty,Billed Qty,% Received,due\nA,20,15,5,0,75,DUE",
    "a revised date": "sku,qty,Order Date,Due Date,Revised ETA\nA,5,2026-02-01,2026-03-05,DUE",
    "no revised date": "sku,qty,RequestedDeliveryDate,ConfirmedDeliveryDate\nA,5,DUE,1900-01-01T12:00:00Z",
    "a date that was wished for": "sku,qty,NEED_BY_DATE,PROMISED_DATE,Ship date\nA,5,2026-03-09,DUE,2026-03-10",
    "a factor": "sku,qty,received,UOM,Conversion Factor,due\nA,3,2,Box,5,DUE",
    "a quantity in stock units": "sku,Quantity (Base),UOM,Qty. per Unit of Measure,due\nA,5,Box,5,DUE",
    "an ordinary export": (
        "PO No,Line,Supplier,Buyer,sku,Description,qty,UOM,Unit Price,Amount,Currency,Created,due,Notes\n"
        "71,1,Acme,Ann,A,Bolt,5,EA,2,10,EUR,2026-02-01,DUE,call first"
    ),
    "SAP's list": (
        "Deletion indicator,Purchasing Document,Item,Purch. Doc. Category,Material,Short Text,Order Quantity,"
        "Order Unit,Still to be delivered (value),Still to be delivered (qty),Still to be invoiced (qty),Delivery date"
        "\n,4500000001,10,F,A,Bolt,80,EA,12,5,80,DUE\nL,4500000001,20,F,B,Nut,70,EA,9,70,70,DUE"
    ),
    "SAP by OData": (
        "PurchaseOrder,PurchaseOrderItem,Material,OrderQuantity,IsCompletelyDelivered,IsReturnsItem,due\n"
        "4500000001,10,A,5,false,false,DUE\n4500000001,20,A,9,true,false,DUE\n4500000001,30,A,9,false,true,DUE"
    ),
    "NetSuite": (
        "Document Number,Status,Item,Quantity,Quantity Fulfilled/Received,Due Date/Receive By\n"
        "PO1,Pending Billing/Partially Received,A,9,4,DUE\nPO2,Pending Supervisor Approval,A,9,0,DUE"
    ),
    "German": (
        "Bestellnummer;Artikelnummer;Bestellmenge;Gelieferte Menge;Einheit;Liefertermin;Bestätigter Termin;Status\n"
        "1;A;7;2;Stk;09.03.2026;16.03.2026;teilgeliefert\n2;B;9;0;Stk;09.03.2026;;storniert"
    ),
    "French": (
        "N° commande;Article;Quantité commandée;Quantité reçue;Date de livraison;Statut\n"
        "C1;A;7;2;16/03/2026;En cours\nC2;A;7;2;16/03/2026;Soldée"
    ),
}


@pytest.mark.parametrize("name", READ_RIGHTLY)
def test_only_what_is_still_to_come_counts(name):
    batch = with_orders(READ_RIGHTLY[name])
    assert (column(batch, "receipts"), said(batch)) == (RIGHT, "")


# The words of the warning, the file, and the parameter that the warning offers.
WARNED_OF = [
    ("'Peruttu' in 'Status'", marked("Status", "Avoin", "Peruttu"), {"open_states": "avoin"}),
    ("'Vaihe'", marked("Vaihe", "Open", "Closed", "Hylätty"), {"status_column": "Vaihe", "open_states": "Open"}),
    ("'Poistettu'", marked("Poistettu", "0", "1"), {"closed_column": "Poistettu"}),
    ("'Avoinna'", "sku,qty,Avoinna,due\nA,20,5,DUE", {"quantity_column": "Avoinna"}),
    ("'Peruttu'", "sku,qty,received,Peruttu,due\nA,20,9,6,DUE", {"cancelled_column": "Peruttu"}),
    ("'Uusi'", "sku,qty,due,Uusi\nA,5,2026-03-05,DUE", {"revised_date_column": "Uusi"}),
    ("'Leverans'", "sku,qty,Date,Leverans\nA,5,2026-03-04,DUE", {"revised_date_column": "Leverans"}),
    ("'cases' by 'UOM'", "sku,qty,UOM,Kpl,due\nA,1,Box,5,DUE", {"unit_factor_column": "Kpl"}),
    ("'Ontvangen'", "sku,qty,Ontvangen,due\nA,5,,DUE\nB,3,3,DUE", {"received_column": "Ontvangen"}),
    ("'Amount Received'", "sku,qty,Amount Received,due\nA,9,4,DUE", {"received_column": "Amount Received"}),
    ("'Mottatt'", marked("Mottatt", "", "2026-03-01"), {"closed_column": "Mottatt"}),
    ("'Updated'", "sku,qty,due,Updated\nA,5,2026-03-05,DUE", {"revised_date_column": "Updated"}),
    ("'Vendor Status'", marked("Vendor Status", "Confirmed", "Cancelled"), {"status_column": "Vendor Status"}),
    ("'drums' by 'U/M'", "sku,qty,U/M,Kpl,due\nA,1,Drum,5,DUE", {"unit_factor_column": "Kpl"}),
    ("only 0 and 1", marked("Received", "0", "1"), {"closed_column": "Received"}),
    ("partly received", "sku,qty,Tullut,due,Status\nA,9,4,DUE,Partially received", {"received_column": "Tullut"}),
]


@pytest.mark.parametrize(("words", "orders", "remedy"), WARNED_OF, ids=[case[0] for case in WARNED_OF])
def test_an_unread_column_is_named_and_its_remedy_gives_the_right_result(words, orders, remedy):
    warnings = said(with_orders(orders))
    assert words in warnings
    assert f"open_orders_{next(iter(remedy))}" in warnings
    batch = with_orders(orders, **remedy)
    assert (column(batch, "receipts"), said(batch)) == (RIGHT, "")


@pytest.mark.parametrize(
    ("words", "orders"),
    [
        ("'S' in 'LOEKZ'", marked("LOEKZ", "", "S")),
        ("'Notes'", marked("Notes", "", "cancelled by phone")),
        ("'cases' by 'Qty (cases)'", "sku,Qty (cases),due\nA,5,DUE"),
        ("'kg' by 'UOM'", "sku,qty,UOM,due\nA,5,KG,DUE"),
        ("'cases' by 'Verpackung'", "sku,qty,Verpackung,due\nA,5,Karton,DUE"),
        ("'Cancelled By'", marked("Cancelled By", "", "ann")),
        ("'Rejection code'", marked("Rejection code", "", "01")),
        ("whatever they say in 'GRN No'", marked("GRN No", "", "G123")),
        ("'Poistettu'", "sku,qty,due,Poistettu\nA,5,DUE,X"),
        ("numbers in '% Received'", "sku,qty,due,% Received\nA,10,DUE,50%"),
        ("are copies", "PO,sku,qty,due\n71,A,5,DUE\n71,A,5,DUE"),
    ],
)
def test_what_no_parameter_settles_is_warned_of(words, orders):
    assert words in said(with_orders(orders))


def test_an_item_is_told_of_its_own_suspect_orders():
    batch = with_orders("sku,qty,uom,due,status\nA,5,pcs,DUE,Parked\nB,1,Pallet,DUE,Open")
    assert notices(batch) == {"A": ["unknown_word"], "B": ["suspect_unit"]}


def test_a_receipt_is_not_taken_off_a_named_quantity_that_already_allows_for_it():
    batch = with_orders("sku,Ordered,Received,Avoinna,due\nA,9,4,5,DUE", quantity_column="Avoinna")
    assert (column(batch, "receipts"), said(batch)) == (RIGHT, "")
    unsure = with_orders("sku,Received,Avoinna,due\nA,4,5,DUE", quantity_column="Avoinna")
    assert "'Received' is taken off 'Avoinna'" in said(unsure)


@pytest.mark.parametrize(
    ("sales", "items"),
    [
        ("sku,date,qty,uom\nA,2026-03-03,5,EA\nB,2026-03-03,1,Case", None),
        ("sku,date,qty\nA,2026-03-03,5\nB,2026-03-03,1", "sku,Stock UOM,on_hand\nA,EA,0\nB,CS,0"),
    ],
)
def test_an_order_must_be_in_the_unit_of_its_item(sales, items):
    batch = with_orders("sku,qty,uom,due\nA,5,Cases,DUE\nB,2,Cases,DUE", sales, items)
    assert (column(batch, "receipts"), said(batch)) == ({"A": "mixed_units", "B": [[12], [2]]}, "")
    assert "unit" not in batch.items.columns


def test_orders_in_two_units_fail_their_item_alone():
    batch = with_orders("sku,qty,uom,due\nA,5,Dozens,DUE\nA,6,Units,DUE\nB,1,pcs,DUE\nB,1,EA,DUE")
    assert column(batch, "receipts") == {"A": "mixed_units", "B": [[12, 12], [1, 1]]}


def test_a_lone_order_with_no_header_is_not_lost():
    batch = with_orders("A,5,DUE", sku_column="1", quantity_column="2", due_date_column="3")
    assert column(batch, "receipts") == RIGHT


def test_a_table_that_cannot_be_read_is_named():
    assert refusal(SALES, open_orders=" \n").message.startswith("open_orders: the file is empty")
