"""Files of no known export: each is read rightly, asked about, or warned of by name."""

import datetime as dt

import pytest

from reading import DAYS, SOLD, column, daily, read, refusal, said
from support import xlsx

HEADER, LINES = (
    ["sku", "date", "qty"],
    [["A", dt.date.fromisoformat(day), n] for day, n in zip(DAYS, SOLD, strict=True)],
)
PLAIN = daily("sku,date,qty", "A,{day},{sold}")

WARNED_OF = {
    "'Butik'": daily("date,sku,qty,Butik", "{day},A,{sold},1", "{day},A,7,2"),
    "'Shipping warehouse'": daily("date,sku,qty,Shipping warehouse", "{day},A,{sold},N", "{day},A,7,S"),
    "'Koko'": daily("date,sku,qty,Koko", "{day},A,1,M", "{day},A,2,M", "{day},A,1,XL"),
    "'Type'": daily("date,sku,qty,Type", "{day},A,1,Myynti", "{day},A,2,Osto"),
    "column(s) '3'": daily("date,sku,,qty", "{day},A,N,1", "{day},A,S,2"),
    "'Richtung'": daily("date,sku,qty,Richtung", "{day},A,{sold},Aus") + "\n2026-03-10,A,5,Ein",
    "'Enhet'": daily("date,sku,qty,Enhet", "{day},A,{sold},styck") + "\n2026-03-10,A,1,låda",
    "any copies": daily("date,sku,qty", "{day},A,{sold}", "{day},A,{sold}"),
    "'Posto'": daily("date,sku,qty,Posto", "{day},A,1,7", "{day},A,2,7", "{day},A,1,8"),
    "'Sortiment'": daily("date,sku,qty,Sortiment", "{day},A,1,x", "{day},A,2,y"),
    "1 row(s) have no sku": daily("date,sku,qty", "{day},A,1", "{day},B,2") + "\n2026-03-09,,5",
    "receipts and transfers count": "date,sku,qty,from,to\n2026-03-02,A,50,Maker,Shop\n2026-03-02,A,4,Shop,Ann",
    "'Forecast' is read as demand": "Product,On Hand,Forecast,Min,Max\nA,900,850,10,50",
    "'Tuote'": "Tuote,mean,std\nA,5,1\nB,5,1",
    "'Cartons'": daily("date,sku,qty,Cartons", "{day},A,{sold},", "{day},B,,2"),
    "'Slut'": "sku,month,qty,Slut\nA,2026-04,300,0\nA,2026-05,0,31\nA,2026-06,200,10",
    "'in_stock'": "sku,date,qty,in_stock\nA,2026-04-01,3,True\nA,2026-04-02,0,False",
    "'Item ID' occurs twice": daily("Date,Item ID,Name,Quantity", "{day},10{n},Mug,{sold}"),
    "'Pear + Plum'": "date,sku,qty\n2026-03-02,Plum,1\n2026-03-02,Pear + Plum,1",
    "'A-1', 'A-1.'": "date,sku,qty\n2026-03-02,A-1,1\n2026-03-02,A-1.,1",
    "'[A] Old', '[A] New'": "date,sku,qty\n2026-03-02,[A] Old,1\n2026-03-03,[A] New,1",
    "'Temperature'": daily("date,A,Temperature", "{day},{sold},-2.5"),
    "'Dag'": "date,A,Dag\n" + "\n".join(f"{day},5,{int(day[-2:])}" for day in DAYS),
    "'Alla'": "date,A,B,Alla\n" + "\n".join(f"{day},{n},1,{n + 1}" for day, n in zip(DAYS, SOLD, strict=True)),
    "'Stock 2026-01'": "sku,2026-01,2026-02,Stock 2026-01,Stock 2026-02\nA,1,2,10,21",
    "start again": "sku,Nov,Dec," + "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\nA" + ",1" * 14,
    "'Forecast' in row 11": PLAIN + "\n\nForecast\nsku,date,qty\nA,2026-03-10,90",
    "row 12 starts a second table": PLAIN + "\n\nLast year\nA,2026-03-02,90\nA,2026-03-03,90",
    "not 'Myynti'": xlsx(Myynti=[["Tuote", "Päivä", "Kpl"], *LINES], Sheet2=[HEADER, *LINES]),
    "set encoding": daily("date;sku;qty", "{day};Репа;{sold}").encode("cp1251"),
    "'Varattu'": "sku,mean,std,on_hand,Varattu\nA,5,1,10,8",
    "'Available'": "sku,mean,std,on_hand,Available\nA,5,1,10,2",
    "'Saldo'": "sku,mean,std,Saldo\nA,5,1,10",
    "'In stock?'": "sku,mean,std,In stock?\nA,5,1,1\nB,4,1,0",
    "'In stock' is read": "sku,mean,std,In stock\nA,5,1,1\nB,4,1,0",
    "'Forecast' is read": "sku,Forecast,cv,Stock,Qty on order\nA,900,1,800,100",
    "'A' are listed more than once": "sku,mean,std\nA,5,1\nB,5,1\nA,4,1",
    "'Lead time'": "sku,mean,std,Lead time\nA,5,1,14",
}


@pytest.mark.parametrize("words", WARNED_OF)
def test_what_may_be_misread_is_warned_of_once_by_name(words):
    assert said(read(WARNED_OF[words])).count(words) == 1


@pytest.mark.parametrize(
    "file",
    [
        daily("date,sku,qty,Customer,Price,Channel", "{day},A,{sold},N,2.5,web", "{day},A,7,S,2.4,phone"),
        daily("date,sku,qty,Brand,Weather", "{day},A,{sold},Acme,sun", "{day},B,70,Bolt,sun")
        + "\n2026-03-10,A,4,Acme,rain",
        daily("date,sku,qty,Summa", "{day},A,{sold},{sold}0", "{day},A,1,10", "{day},A,1,10"),
        daily("date,sku,qty,City,State", "{day},A,{sold},Salem,Oregon", "{day},A,1,Salem,Ohio"),
        daily("date,sku,qty,uom", "{day},A,{sold},pcs", "{day},A,1,EA"),
        daily("date,sku,qty", '{day},"Shirt, blue",{sold}', "{day},Shirt,1"),
        daily("date,sku,qty", "{day},A,{sold}\n{day},B,1\n", "{day},A,2\n"),
        "Sales\n" + PLAIN + "\n\nPage 1\nSales\nsku,date,qty\nA,2026-03-10,4",
        "sku,Unit price,2026-01,2026-02,Total\nA,2.5,1,2,3",
        "sku,mean,std,on_hand,reserved,Available,Weight,Reorder point,Category\nA,5,1,10,2,8,7,3,Tools",
        xlsx(Sales=[HEADER, *LINES], Items=[["sku", "on_hand"], ["A", 3], ["B", 4]], Notes=[["Exported on", 2026]]),
    ],
    ids=lambda file: repr(file[:25]) if isinstance(file, str) else "a workbook",
)
def test_an_ordinary_file_has_no_warning(file):
    assert said(read(file)) == ""


RIGHT = {
    "a location with a slip": (daily("date,sku,store,qty", "{day},A,S,{sold}").replace("S,5", "s.,5"), {"A@S": SOLD}),
    "items called AVG and SUM": (
        daily("date,sku,qty", "{day},AVG,{sold}", "{day},SUM,{sold}"),
        {"AVG": SOLD, "SUM": SOLD},
    ),
    "columns called AVG and SUM": (daily("date,AVG,SUM", "{day},{sold},{sold}"), {"AVG": SOLD, "SUM": SOLD}),
    "rows called AVG and SUM": (
        "sku,Jan,Feb\nA,1,2\nB,3,3\nAVG,9,9\nSUM,1,1",
        {"A": [1, 2], "B": [3, 3], "AVG": [9, 9], "SUM": [1, 1]},
    ),
    "a true sum and average": ("sku,Jan,Feb\nA,1,2\nB,3,4\nAvg,2,3\nSum,4,6", {"A": [1, 2], "B": [3, 4]}),
    "a sum for each date": (
        daily("date,sku,qty", "{day},A,4", "{day},B,2", "{day},Sum,6"),
        {"A": [4] * 8, "B": [2] * 8},
    ),
    "an id that numbers the lines": (daily("Date,Item ID,Product,Qty", "{day},10{n},A,{sold}"), {"A": SOLD}),
    "a sheet that goes on": (xlsx(Sales=[HEADER, *LINES[:3]], More=LINES[3:]), {"A": SOLD}),
    "a measure in each header": ("sku,Qty 2026-01,Qty 2026-02\nA,1,2", {"A": [1, 2]}),
    "an empty column of dates": (daily("sku,date,Order Date,qty", "A,,{day},{sold}"), {"A": SOLD}),
    "units under any name": (
        daily("date,sku,qty,Pakke", "{day},A,1,EA") + "\n2026-03-10,A,1,Box",
        {"A": "mixed_units"},
    ),
    "a refund under another number": (
        "Order ID,Date,Status,SKU,Qty\n1,2026-03-02,paid,A,8\n2,2026-03-02,refunded,A,5\n"
        "3,2026-03-03,refunded,A,-5\n4,2026-03-03,paid,A,9\n5,2026-03-03,refunded,A,-1",
        {"A": [8, 8]},
    ),
    "moves under any names": (
        "date,sku,qty,Till,Från\n2026-03-02,A,50,Lager,Vendors\n2026-03-02,A,4,Customers,Lager",
        {"A": [4]},
    ),
    "an item table with an index": (',history\nA,"1,2"', {"A": [1, 2]}),
    "moves in German": (
        "date,sku,qty,from,to\n2026-03-02,A,50,Lieferanten,Lager\n2026-03-02,A,4,Lager,Partner/Kunden",
        {"A": [4]},
    ),
}


@pytest.mark.parametrize("name", RIGHT)
def test_what_the_contents_settle_is_read_rightly(name):
    file, histories = RIGHT[name]
    assert column(read(file), "history") == histories


ASKED = {
    "unknown names": daily("Hinta;Päivä;Tuote;Kpl;Yksikkö", "2,50;{day};A;{sold};Units"),
    "another encoding": daily("Дата;Товар;Количество", "{day};A;{sold}").encode("cp1251"),
    "the last of many": daily(
        "Date,Item," + "".join(f"Note {n}x," for n in range(40)) + "Billed", "{day},A," + "x," * 40 + "{sold}"
    ),
    "two of one name": daily("date,sku,qty,qty", "{day},A,{sold},9.5"),
    "a year beside its month": "Vuosi,Kuu,Tuote,Kpl\n"
    + "\n".join(
        f"2026,{m},A,{n}" for m, n in zip(["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug"], SOLD, strict=True)
    ),
    "day or month": "sku,date,qty\n"
    + "\n".join(f"A,03/{day[-2:]}/2026,{n}" for day, n in zip(DAYS, SOLD, strict=True)),
    "stacked tables": PLAIN + "\n\nForecast\n" + daily("sku,date,qty", "A,{day},90"),
    "stacked, with other columns": PLAIN + "\n\n" + daily("date,item,quantity,status", "{day},A,1,x"),
    "stacked item columns": daily("date,A", "{day},{sold}") + "\n\ndate,B\n2026-03-10,5",
    "sales and a forecast": xlsx(Forecast=[HEADER, ["A", DAYS[0], 90]], Sales=[["Item", *DAYS], ["A", *SOLD]]),
    "a second block": "sku,"
    + ",".join(f"{kind}{n}" for kind in "WP" for n in range(8))
    + f"\nA,{str(SOLD)[1:-1]}"
    + ",0.5" * 8,
    "periods twice": f"sku,{','.join(DAYS * 2)}\nA,{str(SOLD)[1:-1]}" + ",90" * 8,
    "a stray date": PLAIN + "\nA,2062-03-05,7",
}


@pytest.mark.parametrize("name", ASKED)
def test_following_the_first_choice_leads_to_the_right_reading(name):
    answers = {}
    for _ in range(5):
        try:
            batch = read(ASKED[name], **answers)
            break
        except ValueError as error:
            answers |= {problem.choices[0].parameter: problem.choices[0].values[0] for problem in error.problems}
    assert answers
    assert column(batch, "history") == {"A": SOLD}, answers


def test_sheets_with_one_header_can_be_read_as_one():
    book = xlsx(First=[HEADER, *LINES[:3]], Second=[HEADER, *LINES[3:]])
    together = refusal(book).choices[0].values[-1]
    assert column(read(book, sheet=together), "history") == {"A": SOLD}


def test_any_field_can_be_given_a_column_by_name_or_number():
    table = "Nimi;Kysyntä;Hajonta;Hylly;Varasto;Aika (weeks)\nA;10;2;3;4;2"
    mapping = {"sku_column": "1", "mean_column": "Kysyntä", "std_column": "3", "on_hand_column": "4-5"}
    batch = read(table, "replenishment", **mapping, lead_time_days_column="6")
    assert [column(batch, name)["A"] for name in ("mean", "std", "on_hand", "lead_time_days")] == [10, 2, 7, 14]


def test_each_file_has_its_own_settings():
    sales, items = "sku;date;qty\nРепа;2026-03-02;1,250".encode(), "sku;Stock\nРепа;1.250".encode("koi8-r")
    batch = read(sales, items=items, decimal="comma", items_decimal="point", items_encoding="koi8-r")
    assert (column(batch, "history"), column(batch, "on_hand")) == ({"Репа": [1.25]}, {"Репа": 1.25})
    assert refusal(sales, items=items, decimal="comma", items_encoding="utf-8").field == "items_encoding"
    assert refusal(sales, items="sku,Stock\nA,1.250", decimal="comma").field == "items_decimal"


@pytest.mark.parametrize(
    ("file", "is_sales"),
    [
        (daily("sku,date,quantity,forecast", "A,{day},{sold},4"), True),
        (daily("sku,date,quantity,mean,std", "A,{day},{sold},4,1"), True),
        ("sku,2026-01,2026-02,Forecast\nA,1,2,3", True),
        ("sku,date,qty,mean,std\nA,2026-03-02,3,4,1", False),
        ("sku,Forecast,service_level\nA,4,0.9", False),
        ('sku,history\nA,"1,2"', False),
    ],
)
def test_a_lone_file_shows_which_kind_it_is(file, is_sales):
    assert (read(file).dates is not None) == is_sales


def test_moves_from_several_warehouses_can_be_kept_apart():
    moves = "Date,Product,From,To,Quantity\n" + "\n".join(
        f"2026-03-02,A,{move}" for move in ("N/Stock,Customers,4", "S/Stock,Customers,6", "Customers,S/Stock,1")
    )
    assert "'N', 'S' are summed" in said(read(moves))
    assert column(read(moves, location_column="From"), "history") == {"A@N/Stock": [4], "A@S/Stock": [5]}
