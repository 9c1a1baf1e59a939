"""A folder gives the answers of one file, however it is cut into files and partitions."""

import datetime as dt
import gzip

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import orderbound
from national_chain import START, STOCKED, as_files, by_one_process, in_order, joined, sales_of, scatter, tables_of
from orderbound.sources.formats import delimited

JOBS = {
    "forecast": ({"horizon": 4}, ["events"]),
    "order": ({"critical_ratio": 0.9}, ["events"]),
    "replenishment": (STOCKED | {"lost_sales": True}, ["items", "open_orders", "components", "events"]),
    "purchase-orders": (STOCKED, ["items", "suppliers", "open_orders", "components"]),
    "supply-plan": (STOCKED | {"horizon": 6}, ["items", "open_orders"]),
    "replay": (STOCKED, ["items", "suppliers", "components"]),
}


@pytest.fixture
def planned(tmp_path):
    def plan(folder, **arguments):
        done = orderbound.plan_folder(folder, tmp_path / "plan.csv", **{"partition_size": 20} | arguments)
        return in_order(tmp_path / "plan.csv"), done

    return plan


def assert_same(rows, expected):
    assert_frame_equal(rows, expected, check_exact=True)


@pytest.mark.parametrize("job", JOBS)
def test_every_job_gives_exactly_the_answers_of_one_file(job, random, tmp_path, planned):
    (query, wanted), sales, every = JOBS[job], sales_of(random), tables_of(random)
    tables = {name: every[name] for name in wanted}
    paths = as_files(tables, tmp_path)
    if "items" in tables:
        paths["items"] = scatter(tables["items"], tmp_path / "items", random, 2)
        tables["items"] = joined(paths["items"])
    rows, done = planned(folder := scatter(sales, tmp_path / "sales", random), job=job, **paths, **query)
    expected, whole = by_one_process(job, joined(folder), tables, **query)
    assert done.partitions >= 4
    assert rows["error"].null_count() > 0.9 * rows.height
    assert_same(rows, expected)
    assert {"total": done.size, "failed": done.failed} == whole["summary"]
    assert {one.code for one in done.warnings} == {one.code for one in whole["warnings"]}
    for name, total in done.totals.items():
        is_record = isinstance(total, orderbound.Performance)
        assert (vars(total) if is_record else total) == pytest.approx(vars(whole[name]) if is_record else whole[name])
    if job == "purchase-orders":
        assert {"topped_up", "put_off"} & {*rows["reason"]}
        (unmatched,) = (one.message for one in done.warnings if one.code == "unmatched_supplier")
        assert unmatched.startswith("no item names 'Nobody' as")
    assert not list(tmp_path.glob(".*"))


def test_the_order_of_the_rows_changes_only_the_last_digits_of_a_chains_plan(random, tmp_path, planned):
    sales, tables = sales_of(random, 12), {"items": tables_of(random, 12)["items"]}
    folder, query = scatter(sales, tmp_path / "sales", random), STOCKED | {"horizon": 4}
    rows, _ = planned(folder, job="supply-plan", **as_files(tables, tmp_path), **query)
    both = (rows, by_one_process("supply-plan", sales, tables, **query)[0])
    assert_frame_equal(*(pl.read_csv(one.write_csv().encode(), infer_schema_length=None) for one in both), rel_tol=1e-9)


def test_a_folder_of_items_with_histories_is_written_as_parquet(random, tmp_path):
    items = pl.DataFrame({"sku": [f"={row}" for row in range(90)], "history": random.poisson(6, (90, 30)).tolist()})
    (folder := tmp_path / "items").mkdir()
    for number, part in enumerate(items.iter_slices(40)):
        part.write_parquet(folder / f"{number}.parquet")
    fields = STOCKED | {"period": "week", "pool": True}
    assert orderbound.plan_folder(folder, tmp_path / "plan.parquet", partition_size=30, **fields).partitions > 2
    expected = orderbound.replenishments(items, **fields).columns
    found = dict(pl.read_parquet(tmp_path / "plan.parquet").select("sku", "safety_stock").rows())
    assert found == dict(zip(expected["sku"], expected["safety_stock"], strict=True))


def test_a_partition_of_slow_items_has_the_periods_of_the_whole(tmp_path, planned):
    """Alone, a single sale would show neither the spacing of the dates nor where the history ends."""
    busy = [("Z", START + dt.timedelta(week * 7), 5) for week in range(20)]
    sales = pl.DataFrame(
        [*((f"A{n}", START + dt.timedelta(14), 3) for n in range(8)), *busy], ["sku", "date", "quantity"], orient="row"
    )
    sales.write_csv(tmp_path / "sales.csv")
    rows, done = planned(tmp_path / "sales.csv", partition_size=1, **STOCKED)
    assert done.partitions > 5
    assert_same(rows, by_one_process("replenishment", sales, **STOCKED)[0])


def test_an_item_table_may_have_no_row_for_a_partition(random, tmp_path, planned):
    sales, tables = sales_of(random), {"items": pl.DataFrame({"sku": "A5", "location": "West", "on_hand": 500})}
    rows, _ = planned(scatter(sales, tmp_path / "sales", random), **as_files(tables, tmp_path), **STOCKED)
    assert_same(rows, by_one_process("replenishment", sales, tables, **STOCKED)[0])


def test_folders_named_by_a_column_give_that_column(random, tmp_path, planned):
    sales, folder = sales_of(random), tmp_path / "sales"
    sales.write_parquet(folder, partition_by="location")
    for path in folder.rglob("*.parquet"):
        pl.read_parquet(path, hive_partitioning=False).drop("location", strict=False).write_parquet(path)
    (folder / "_SUCCESS").touch()
    sales.drop("location").clear().write_parquet(folder / "location=North/none.parquet")
    assert_same(planned(folder, **STOCKED)[0], by_one_process("replenishment", sales, **STOCKED)[0])


def test_a_file_of_returns_and_one_of_ambiguous_dates_are_read_with_the_rest(random, tmp_path, planned):
    sales = sales_of(random).with_columns(pl.col("date").dt.strftime("%d/%m/%Y"))
    returns, folder = sales.sample(60, seed=1).with_columns(quantity=pl.lit(-1, pl.Int64)), tmp_path / "sales"
    folder.mkdir()
    returns.write_csv(folder / "0-returns.csv", separator=";")
    for number, week in enumerate(sales.partition_by("date")):
        week.write_csv(folder / f"1-{number}.csv")
    assert_same(
        planned(folder, **STOCKED)[0], by_one_process("replenishment", pl.concat([sales, returns]), **STOCKED)[0]
    )


def test_lines_keep_the_date_and_the_state_of_their_order(random, tmp_path, planned):
    lines = ["order id,date,status,sku,quantity"]
    for order in range(400):
        day, state = START + dt.timedelta(order // 10), "cancelled" if order % 4 == 0 else "completed"
        first, *others = random.choice(30, 3, replace=False)
        lines += [f"{order},{day},{state},A{first},2", *(f"{order},,,A{sku},3" for sku in others)]
    (tmp_path / "sales.csv").write_bytes(data := "\n".join(lines).encode())
    rows, done = planned(tmp_path / "sales.csv", partition_size=5, **STOCKED)
    assert_same(rows, by_one_process("replenishment", data, **STOCKED)[0])
    assert [(one.reason, one.count) for one in done.account["reading"].left_out] == [("is cancelled", 300)]


def test_a_large_file_is_read_in_pieces_and_an_error_names_its_file_and_row(random, tmp_path, planned, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 2000)
    sales = sales_of(random).cast(pl.String).with_columns(note=pl.lit("two\nlines"))
    sales[2500, "quantity"] = "many"
    (folder := tmp_path / "sales").mkdir()
    (folder / "a.csv.gz").write_bytes(gzip.compress(b"Sales by week\n" + sales.head(3000).write_csv().encode()))
    sales.slice(3000).write_csv(folder / "b.csv")
    rows, done = planned(folder, **STOCKED)
    assert done.failed == 1
    assert rows["error"].drop_nulls()[0].startswith("row 2503 of sales/a.csv.gz: quantity must be a number")
    assert_same(rows.drop("error"), by_one_process("replenishment", sales, **STOCKED)[0].drop("error"))


@pytest.mark.parametrize(
    ("arguments", "field", "words"),
    [
        *(({"job": job}, "job", f"{job} weighs all") for job in ("stock-plan", "allocation", "selection", "backtest")),
        ({"job": "purchase-orders", "stock_budget": 5}, "stock_budget", "purchase-orders cannot be split"),
        ({"job": "replay", "total_fill_rate": 0.9}, "total_fill_rate", "replay cannot be split"),
        ({"lead_tim_days": 3}, "lead_tim_days", "did you mean lead_time_days"),
        ({"workers": 2}, "workers", "only for the scheduler local"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(arguments, field, words, random, tmp_path, planned):
    with pytest.raises(orderbound.InputError, match=words) as raised:
        planned(scatter(sales_of(random, 3), tmp_path / "sales", random), **arguments)
    assert raised.value.problems[0].field == field


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        (
            "9.csv",
            b"sku,date,quantity\nA1,2025-01-06,4",
            "sales/9.csv and the first file differ in the column.s. 'location'",
        ),
        ("9.parquet", b"PAR1\x15\x00 cut short", "sales/9.parquet: the file is not readable as Parquet"),
        ("9.csv.gz", gzip.compress(b"sku,location,date,quantity\n" * 999)[:-20], "sales/9.csv.gz: the gzip data"),
    ],
)
def test_a_wrong_file_is_named_and_leaves_the_last_plan_as_it_was(name, data, words, random, tmp_path, planned):
    (scatter(sales_of(random, 3), tmp_path / "sales", random) / name).write_bytes(data)
    (tmp_path / "plan.csv").write_text("last night's")
    with pytest.raises(orderbound.InputError, match=words):
        planned(tmp_path / "sales", **STOCKED)
    assert {path.name for path in tmp_path.iterdir()} == {"sales", "plan.csv"}
    assert (tmp_path / "plan.csv").read_text() == "last night's"


def test_partitions_that_would_read_the_rows_differently_are_refused(tmp_path, planned):
    rows = [f"A{sku},2025-01-{day:02},{-4 if sku == 3 else 4}" for sku in range(8) for day in range(1, 20)]
    (tmp_path / "sales.csv").write_text("\n".join(["sku,date,quantity", *rows]))
    with pytest.raises(orderbound.InputError, match="write all sales with the same sign"):
        planned(tmp_path / "sales.csv", partition_size=1, **STOCKED)


def test_the_output_may_not_become_input(random, tmp_path):
    folder = scatter(sales_of(random, 3), tmp_path / "sales", random)
    with pytest.raises(orderbound.InputError, match="somewhere else"):
        orderbound.plan_folder(folder, folder / "plan.csv", **STOCKED)
