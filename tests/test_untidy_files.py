"""Flags, codes, headers and totals in text, and what can go wrong with the binary formats."""

import decimal
import subprocess
import sys
from pathlib import Path

import fuzz_reader
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from reading_help import advised, tables

from renyistats.cli.main import main

X = np.random.default_rng(1).normal(50, 9, (30, 2)).round(2)
FRAME = pd.DataFrame(X, columns=["a", "b"])
PLAIN = [f"{a},{b}" for a, b in X]
DATED = [f"2021-03-{day:02},{row}" for day, row in enumerate(PLAIN, 1)]
NAMED = [
    f"{name}land,{row}" for name, row in zip("abcdefghijklmnopqrstuvwxyzABCD", PLAIN, strict=True)
]


def sample(number):
    (path,) = (Path(__file__).parent / "files").glob(f"{number}_*")
    return path


def table(path, *flags):
    return tables(path, *flags)[0][""]


@pytest.fixture
def write(tmp_path):
    def to_file(*lines):
        (tmp_path / "data.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / "data.csv"

    return to_file


@pytest.mark.parametrize(
    ("number", "flags", "names", "rows", "column", "figures", "notice"),
    [
        (21, "--transform log-returns", "收盘", 23, 0, {"min": 0.0024, "max": 0.01536}, "reversed"),
        (22, "--transform diff", "PRES", 23, 0, {"min": 0.1, "max": 0.8}, "reversed"),
        (23, "", "OUT|RATE", 24, 0, {"min": 806}, "lines 2 to 3"),
        (24, "", None, 24, 1, {"count": 17}, "'-' as missing; if it is zero, give --dash-is-zero"),
        (24, "--dash-is-zero", None, 24, 1, {"count": 24, "mean": 4.3 / 24}, "'-' as zero"),
        (25, "", "2019|2020|2021", 12, 0, {"min": 13600, "max": 39000}, "flags"),
        (26, "", "tmax|rain|sun", 24, 1, {"count": 24, "min": 21.4, "max": 81.2}, "(*)"),
        (26, "--columns sun", "sun", 24, 0, {"count": 20}, "remark"),
        (27, "--na-values ND", "N1|S1|L1", 24, 1, {"count": 22}, ""),
        (28, "", "Indice de production", 24, 0, {"min": 90}, ""),
        (29, "", "Q1|Q2", 24, 0, {"count": 24}, ""),
        (30, "", "x1|x2", 24, 0, {"max": 299.9785}, ""),
        (31, "", "TG|PG", 24, 0, {"count": 24}, "'STN': it is constant"),
        (32, "--transform diff", "Close", 23, 0, {"min": 0.03}, "line 12"),
        (33, "", "a|b|c", 120, 0, {"count": 120}, ""),
        (34, "", "a|b", 21, 0, {"count": 20}, ""),
        (35, "", "x", 20, 0, {"count": 20}, "line 8"),
        (36, "", "x", 20, 0, {"count": 19}, ""),
    ],
)
def test_downloads(number, flags, names, rows, column, figures, notice):
    found, notices = tables(sample(number), *flags.split())
    assert names in (None, "|".join(found[""]))
    assert len(found[""]) == rows
    assert dict(found[""].iloc[:, column].agg(list(figures))) == pytest.approx(figures, abs=1e-5)
    assert notice in notices


def test_an_empty_cell_in_one_column_is_missing(write, capsys):
    assert main(["entropy", str(sample(36)), "--nan-policy", "raise"]) == 1
    assert "missing" in capsys.readouterr().err
    assert_array_equal(
        table(write("x", '""', "1.5", '""', "2.5", '""'))["x"].isna(), [1, 0, 1, 0, 1]
    )
    assert "blank on line 3" in tables(write("x", "1.5", "", "2.5", "4.5"))[1]


@pytest.mark.parametrize("flag", ["*", "**", " e", " bp", "p", " (r)", "[x]", "†", "E", "#"])
@pytest.mark.parametrize("delimiter", [",", " "])
def test_a_flag_is_no_part_of_a_number(write, flag, delimiter):
    rows = [
        f"{a}{flag * (i % 7 == 0)}{delimiter}{b}{flag * (i > 27)}" for i, (a, b) in enumerate(X)
    ]
    found, notices = tables(write(f"a{delimiter}b", *rows))
    assert_array_equal(found[""][["a", "b"]], X)
    assert "without the flags" in notices


@pytest.mark.parametrize("cell", ["5k", "5 m", "2 bn", "35.5 S", "35.5W", "10 dr", "10 DR"])
def test_a_size_or_a_sign_is_no_flag(write, cell):
    with pytest.raises(ValueError, match=r"line 5.* is not a number"):
        table(write("a,b", *PLAIN[:3], f"{cell},1.5", *PLAIN[3:]))


def test_labels_and_names_are_not_flagged_numbers(write):
    seats = [f"{i + 3}{'ACF'[i % 3]},{row}" for i, row in enumerate(PLAIN)]
    assert list(table(write("seat,1a,1b", *seats))) == ["1a", "1b"]
    assert_array_equal(table(write("land,2020,2021*", *NAMED)), X)


@pytest.mark.parametrize(
    "top",
    [
        ["day,a,b", "factors,1,0", "group,3,3", "transform,5,2"],
        ["day,a,b", "id,001,002", "updated,01/02/2020 08:45,03/02/2020 09:00", "Period,,"],
        ["day,a,b", "Start,Your age,Sleep", ",".join(['"{""ImportId"":""Q""}"'] * 3)],
        ["day,a,b", "When?,How old are you?,Height"],
        ["# Made by us, for you, today", "# site: north", "day,a,b"],
        ["day,a,b", ",-,-"],
        ["2021-04-01,a,b"],
        ["# day,a,b", "# measured at noon"],
        ["#day,a,b", "#yr,hPa,degC"],
    ],
)
def test_the_names_are_found_among_other_lines(write, top):
    found = table(write(*top, *DATED))
    assert list(found) == ["a", "b"]
    assert_array_equal(found, X)


@pytest.mark.parametrize(
    "top", [["# by Smith, Jones", "# raw output"], ["#range=1, step=2"], ["% by A, B", "% raw"]]
)
def test_prose_names_no_column(write, top):
    assert list(table(write(*top, *PLAIN))) == ["x1", "x2"]


@pytest.mark.parametrize("error", ["#DIV/0!", "#VALUE!", "#WERT!", "#NAME?", "#¡REF!"])
def test_a_spreadsheets_errors_are_missing(write, error):
    assert_array_equal(table(write("a,b", f"{error},{error}", *PLAIN))[["a", "b"]][1:], X)


def test_only_the_summaries_are_left_out(write):
    mean, total = (",".join(map(str, row.round(2))) for row in (X.mean(0), X.sum(0)))
    for last in (mean, total, "900,900"):
        assert len(table(write("day,a,b", *DATED, f"2021-03-31,{last}"))) == 31
    for label in ("Total", "Union"):
        found = table(write("land,a,b", *NAMED, f"{label},{total}", "Norway,51.5,43.5"))
        assert_array_equal(found, [*X, [51.5, 43.5]])
    years = [f"{1990 + i},{row}" for i, row in enumerate(PLAIN)]
    assert_array_equal(table(write("year,a,b", *years, f"Summe,{total}")), X)
    assert_array_equal(table(write("year,a,b", "code,5,2", *years)), X)
    centred = [f"{a},{b}" for a, b in (X - X.mean(0)).round(4)]
    assert len(table(write("a,b", *centred, "0,0", "1.5,2.5"))) == 32


@pytest.mark.parametrize(
    ("lines", "rows"),
    [
        (["day,a,b", "2021-02-28,ND,ND", *DATED, "2021-03-31,no data,NC"], 30),
        (["a,b", *PLAIN[:9], "not run,not run", *PLAIN[9:]], 30),
        (["a,b", *PLAIN[:9], "see the note", *PLAIN[9:], ""], 9),
        (["a,b", *PLAIN, "1.5", "", "Source: us"], 30),
        (["a,b", *PLAIN, "900.5,1700.5", "", "Source: us", "", ""], 30),
        (["id,a,b", *(f"s{i},{r}" for i, r in enumerate(PLAIN)), "Total,1,2", "Skew,0.1,0.3"], 30),
        (["a,b", *PLAIN, "1.5,1e-3", '"5,x",2'], 31),
    ],
)
def test_the_flag_that_an_error_advises_settles_it(write, lines, rows):
    with pytest.raises(ValueError, match=r"line \d") as stop:
        table(write(*lines))
    assert len(table(write(*lines), *advised(stop.value)).dropna()) == rows


@pytest.mark.parametrize("note", ["12 High St\n34, Leeds", "a\n\n5\nb", 'say ""7""\n8'])
def test_a_quoted_cell_may_hold_line_breaks(write, note):
    rows = [f'{row},"{note if i % 9 == 0 else "ok"}"' for i, row in enumerate(PLAIN * 40)]
    assert_array_equal(table(write("a,b,note", *rows)), np.tile(X, (40, 1)))


def test_two_stray_quotation_marks_swallow_no_rows(write):
    rows = [f"{row},ok" for row in PLAIN]
    rows[4], rows[9] = '1.5,2.5,"5 inch', '1.5,2.5,7"'
    with pytest.raises(ValueError, match="line 6: a quotation mark"):
        table(write("a,b,note", *rows))


def test_what_first_occurs_deep_in_a_file(write):
    early, late = [f"{a},," for a in X[:, 0]] * 50, [f"{row},north" for row in PLAIN] * 200
    late[900], late[2000] = "-,1.5,north", "2.5*,1.5,north"
    path = write("a,b,site", *early, *late)
    found, notices = tables(path, "--dash-is-zero")
    assert found[""].count().to_dict() == {"a": 7500, "b": 6000}
    assert list(found[""]["a"].iloc[[2400, 3500]]) == [0, 2.5]
    assert "'site': it holds dates or labels" in notices
    assert table(path, "--columns", "b").count().item() == 6000


@pytest.mark.parametrize("flags", [[], ["--na-values", "-99.99"]])
@pytest.mark.parametrize("suffix", ["stata", "parquet"])
def test_a_code_in_single_precision(tmp_path, suffix, flags):
    frame = FRAME.astype("float32")
    frame.iloc[3, 0] = -99.99
    getattr(frame, f"to_{suffix}")(path := tmp_path / f"data.{suffix.replace('stata', 'dta')}")
    assert table(path, *flags).count().to_dict() == {"a": 29, "b": 30}


def test_an_index_and_decimals_in_parquet(tmp_path):
    frame = FRAME.map(lambda value: decimal.Decimal(str(value)))
    frame.set_axis(pd.MultiIndex.from_product([range(5), range(6)])).to_parquet(tmp_path / "a")
    assert_array_equal(table(tmp_path / "a"), X)
    days = pd.date_range("2020", periods=30, tz="Asia/Tokyo")
    for index in (days, days.date, pd.period_range("2020", periods=30, freq="Q")):
        FRAME.set_axis(index)[::-1].to_parquet(tmp_path / "b")
        assert_allclose(table(tmp_path / "b", "--transform", "diff"), np.diff(X, axis=0))


def _workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(row))
    return book


def test_hidden_sheets_merged_labels_and_formulas(tmp_path):
    book, path = _workbook(["g", "a", "b"], *([None, *row] for row in X)), tmp_path / "book.xlsx"
    sheet = book.active
    book.create_sheet("settings", 0).sheet_state = "hidden"
    for label, cells in {"north": "A2:A11", "south": "A12:A31"}.items():
        sheet[cells.split(":")[0]] = label
        sheet.merge_cells(cells)
    book.save(path)
    assert {g: len(t) for g, t in tables(path, "--by", "g")[0].items()} == {
        "north": 10,
        "south": 20,
    }
    sheet["C5"] = "=B5*2"
    book.save(path)
    assert "1 formula, from cell C5 on, with no stored value" in tables(path)[1]
    book.create_sheet("cover", 0)["A1"] = "Made in 2020"
    book.save(path)
    with pytest.raises(
        ValueError, match="'cover' holds no numbers; --sheet can ask for settings or "
    ):
        table(path)
    _workbook(["a"], ["=1+1"], ["=2+2"]).save(path)
    with pytest.raises(ValueError, match="no stored value"):
        table(path)


CAPPED = """
import resource, sys, time
resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)
from renyistats.cli.main import main
start = time.process_time()
main(["read", sys.argv[1]])
print(time.process_time() - start)
"""


def _far_cell(path):
    book = _workbook("ab", *X)
    book.active["XFD1048576"].number_format = "0.00"
    book.save(path)


def _equal_rows(path):
    piece = pa.table({"a": np.ones(10**6)})
    with pq.ParquetWriter(path, piece.schema) as writer:
        for _ in range(210):
            writer.write_table(piece)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.parametrize(
    ("make", "text"), [(_far_cell, "Rows: 30"), (_equal_rows, "210,000,000 rows")]
)
def test_a_small_file_cannot_exhaust_the_memory(tmp_path, make, text):
    make(tmp_path / "data")
    command = [sys.executable, "-c", CAPPED, tmp_path / "data"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert text in done.stdout + done.stderr
    assert float(done.stdout.split()[-1]) < 2


@pytest.mark.parametrize("suffix", ["xlsx", "dta", "parquet", "sav", "zip", "csv.gz"])
def test_a_file_that_is_cut_short_is_called_damaged(tmp_path, suffix, capsys):
    whole = fuzz_reader.samples(tmp_path)[suffix]
    (path := tmp_path / f"cut.{suffix}").write_bytes(whole[: len(whole) // 2])
    assert main(["read", str(path)]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "is damaged" in line


WEIGHTS = np.random.default_rng(1).normal(70, 4, 30).round(1)


@pytest.mark.parametrize("delimiter", [",", "\t", ";"])
@pytest.mark.parametrize(
    ("heading", "row", "above", "below"),
    [
        ("id,weight", "{i},{w}", [], ["Mean,69.5", "SD,4.4"]),
        ("id,region,weight", "{i},r{i},{w}", [], [",Total,71.3"]),
        ("region,weight", "r{i},{w}", ["Total,71.3"], []),
    ],
)
def test_a_summary_is_known_by_its_label_wherever_that_stands(
    tmp_path, delimiter, heading, row, above, below
):
    rows = [row.format(i=i, w=w) for i, w in enumerate(WEIGHTS, 1)]
    text = "\n".join([heading, *above, *rows, *below]).replace(",", delimiter)
    (tmp_path / "a.csv").write_text(text)
    found, notices = tables(tmp_path / "a.csv")
    assert list(found[""]["weight"]) == list(WEIGHTS)
    assert "--keep-ends" in notices


def test_a_number_that_means_missing_is_still_the_name_of_a_group(tmp_path):
    rows = [f"{w * (i > 2)},{i % 2}" for i, w in enumerate(WEIGHTS)]
    (tmp_path / "a.csv").write_text("\n".join(["glucose,outcome", *rows]))
    assert list(tables(tmp_path / "a.csv", "--na-values", "0", "--by", "outcome")[0]) == ["0", "1"]
