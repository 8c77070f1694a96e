"""Files in the forms of real downloads give the right numbers, or a message with line and flag."""

import gzip
import json
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from renyistats.cli.files import Choice, Form, body, read
from renyistats.cli.main import main

FILES = Path(__file__).parent / "files"
FRAME = pd.DataFrame(np.random.default_rng(1).normal(50, 9, (40, 2)).round(3), columns=["a", "b"])


def sample(number):
    (path,) = FILES.glob(f"{number:02}_*")
    return str(path)


@pytest.mark.parametrize(
    ("number", "names", "rows", "first", "notice"),
    [
        (1, "Steel|Food", 56, None, "-99.99 in column 'Steel'"),
        (2, "run no|time|volt|amp", 10, [77, 315.27, 1.01567, 29.711], "lines 1 to 12"),
        (3, "Fecho|Var%", 12, [125142, -0.75], "per cent"),
        (4, "Close|High|Volume", 12, [99.7186, 104.0838, 5560572], "'Date'"),
        (5, "OUT|RATE", 12, [2455.99, 5.792], "Transform"),
        (6, "Mkt|SMB", 12, [-4.3, 3.44], "second table starts at line 17"),
        (7, "Price|Vol.|Change %", 12, [100.22, 154310, -0.25], "per cent"),
        (8, "y|x", 12, [38.17, 206], "lines 1 to 4"),
        (10, "rate", 24, [1.0823], "'dd'"),
        (11, "7203|6758|9984", 20, [0.02434, 0.00507, 0.02223], "'Date'"),
        (13, "a|b", 24, [-1.1265, 2.5369], "'stat'"),
        (14, "a|b", 20, [49.793, 19.517], "line 22 as totals"),
        (16, "Weight, kg|b", 20, [-1.3169, 0.3357], ""),
        (17, "price index|body mass index|a", 20, [182, 21, 1.1922], ""),
    ],
)
def test_downloads_are_read_rightly(number, names, rows, first, notice):
    found = read(sample(number), Form(), Choice())
    assert "|".join(found.table.columns) == names
    assert len(found.table.dropna()) == rows
    if first:
        assert_allclose(found.table.iloc[0], first)
    assert notice in " ".join(found.notices)


@pytest.mark.parametrize(
    ("number", "message", "flags", "rows"),
    [
        (9, "missing values, in 'old' (6) and 'new' (6)", "--exclude old,new", 12),
        (12, "line 14: a quotation mark is not closed", "--skip 14", 17),
    ],
)
def test_refusals_name_the_cause_and_a_flag_settles_them(number, message, flags, rows, capsys):
    assert main(["entropy", sample(number)]) == 1
    assert message in capsys.readouterr().err
    assert main(["entropy", sample(number), "--json", *flags.split()]) == 0
    assert json.loads(capsys.readouterr().out)["nobs"] == rows


def test_flags_override_each_guess(tmp_path):
    def rows(path, **form):
        return len(read(str(path), Form(**form), Choice()).table.dropna())

    assert rows(sample(1), na_values=[""]) == 60
    assert rows(sample(1), na_values=["-99.990"]) == 56
    assert rows(sample(6), skip=16) == 2
    assert rows(sample(14), keep_ends=True) == 21
    assert list(read(sample(16), Form(), Choice(["Weight, kg,b"])).table) == ["Weight, kg", "b"]
    path = tmp_path / "codes.csv"
    path.write_text("7203,6758\n" + FRAME.to_csv(header=False, index=False))
    with pytest.raises(ValueError, match=r"line 1 is far .*7203,6758.*--header 1"):
        rows(path)
    assert (rows(path, header=1), rows(path, keep_ends=True)) == (40, 41)
    path.write_text(FRAME.to_csv(index=False) + "900.5,1700.5\n")
    with pytest.raises(ValueError, match=r"line 42 is far .*--skip-last"):
        rows(path)
    assert rows(path, skip_last=1) == 40


def _zipped(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("data.csv", FRAME.to_csv())


WRITERS = {
    "csv.gz": lambda path: path.write_bytes(gzip.compress(FRAME.to_csv().encode())),
    "zip": _zipped,
    "xlsx": lambda path: FRAME.to_excel(path, startrow=2, startcol=1, index=False),
    "parquet": lambda path: FRAME.assign(day=pd.date_range("2020", periods=40)).to_parquet(path),
    "dta": FRAME.to_stata,
    "sav": lambda path: pyreadstat.write_sav(FRAME, str(path)),
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_other_formats(suffix, tmp_path):
    WRITERS[suffix](tmp_path / f"data.{suffix}")
    table = read(str(tmp_path / f"data.{suffix}"), Form(), Choice()).table
    assert list(table) == ["a", "b"]
    assert_array_equal(table, FRAME)


def test_sheets_are_chosen_and_a_missing_library_is_named(tmp_path, monkeypatch):
    path = str(tmp_path / "book.xlsx")
    with pd.ExcelWriter(path) as book:
        FRAME.to_excel(book, sheet_name="one")
        (2 * FRAME).to_excel(book, sheet_name="two")
    assert "--sheet can ask for two" in read(path, Form(), Choice()).notices[0]
    assert_array_equal(read(path, Form(sheet="two"), Choice()).table, 2 * FRAME)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="the 'excel' extra"):
        read(path, Form(), Choice())


def random_file(rng):
    """The bytes of a table in a random dialect and layout, and its numbers."""
    n, m = int(rng.choice([12, 40, 300])), int(rng.integers(1, 5))
    delimiter = str(rng.choice([",", ";", "\t", "|", " "]))
    mark = str(rng.choice([".", ","], p=[0.7, 0.3]))
    digits, styles = (
        rng.choice([1, 2, 4], m),
        rng.choice(["plain"] * 4 + ["grouped", "%", "$", "()"], m),
    )
    x = rng.normal(rng.choice([0, 5], m), 1, (n, m)) * rng.choice([1, 30, 4000], m)
    x = np.column_stack([column.round(d) for column, d in zip(x.T, digits, strict=True)])
    gaps = (rng.random((n, m)) < 0.03) & (m > 1) & (np.arange(m) > 0)
    x[gaps], word = np.nan, str(rng.choice(["NA", "n/a", "#N/A"] + [""] * (delimiter != " ")))
    label = rng.choice(["none", "date", "name"])

    def cell(value, j):
        if np.isnan(value):
            return word
        text = format(value, f"{',' if styles[j] != 'plain' else ''}.{digits[j]}f")
        text = text.translate(str.maketrans(".,", ",.")) if mark == "," else text
        if styles[j] == "()" and value < 0:
            return f"({text[1:]})"
        return {"%": f"{text}%", "$": f"${text}"}.get(styles[j], text)

    def line(first, cells):
        cells = [first] * (label != "none") + cells
        return delimiter.join(f'"{c}"' if delimiter in c or quote_all else c for c in cells)

    def chance(p):
        return rng.random() < p

    quote_all, days = chance(0.2), pd.date_range("2020", periods=n).astype(str)
    lines = ["Survey of prices, 2024", "Exported by the office", ""][: rng.integers(4)]
    if chance(0.8):
        lines.append(line("when", [f"v{j}" for j in range(m)]))
        lines += [line("(day)", ["(kg)"] * m)] * chance(0.3)
    for i, values in enumerate(x):
        lines.append(
            line(days[i] if label == "date" else f"s{i}", list(map(cell, values, range(m))))
        )
        lines += [""] * chance(0.01)
    if chance(0.3):
        total = str(rng.choice(["Total", "Gesamt"]))
        lines.append(line(total, list(map(cell, np.nansum(x, axis=0), range(m)))))
    if chance(0.2):
        lines += ["", "Yearly figures", line("when", ["w"] * m), line("z", [cell(1.5, 0)] * m)]
    lines += ["", "Source: the office, page 3"] * chance(0.3)
    text = str(rng.choice(["\n", "\r\n"])).join(lines) + "\n" * chance(0.8)
    return text.encode(str(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))), x


@pytest.mark.slow
@pytest.mark.parametrize("small_piece", [body._SMALL_PIECE, 200])
def test_random_tables_come_back_or_are_refused(tmp_path, monkeypatch, small_piece):
    monkeypatch.setattr(body, "_SMALL_PIECE", small_piece)  # so that pandas reads most rows
    path, refused, wrong = tmp_path / "data.txt", 0, []
    for seed in range(500):
        content, x = random_file(np.random.default_rng(seed))
        path.write_bytes(content)
        try:
            table = read(str(path), Form(), Choice()).table
        except ValueError:
            refused += 1
            continue
        if table.shape != x.shape or not np.allclose(table, x, rtol=1e-14, equal_nan=True):
            wrong.append(seed)
    assert wrong == []
    assert refused < 25


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("1.5", "line 9002 has 1 fields"),
        ("1.5,2.5,3.5", "line 9002 has 3 fields"),
        ("1.5,2.x", "line 9002, column 'b'"),
        ('1.5,"2.5', "line 9002: a quotation mark"),
        ("see note 4", "line 9002 is text in the middle"),
    ],
)
def test_a_fault_deep_in_a_long_file_is_found(fault, message, tmp_path):
    rows = pd.concat([FRAME] * 500).to_csv(index=False).splitlines()
    (tmp_path / "long.csv").write_text("\n".join([*rows[:9001], fault, *rows[9001:]]))
    with pytest.raises(ValueError, match=message):
        read(str(tmp_path / "long.csv"), Form(), Choice())


def test_too_many_columns_are_refused_unless_some_are_chosen(tmp_path):
    path = tmp_path / "wide.csv"
    np.savetxt(path, np.random.default_rng(2).random((9, 5000)), "%.4f", ",")
    with pytest.raises(ValueError, match="5,000 columns, and the limit"):
        read(str(path), Form(), Choice())
    assert read(str(path), Form(), Choice(["1,2"])).table.shape == (9, 2)


@pytest.mark.parametrize(
    "rows",
    [
        [FRAME.mean().round(2), FRAME.std()],
        [[FRAME["a"].sum(), FRAME["b"].mean()]],
        [FRAME.sum().round()],
    ],
)
def test_summaries_are_known_by_their_numbers_in_any_language(rows, tmp_path):
    ends = "".join(f"Zeile {'AB'[i]},{a},{b}\n" for i, (a, b) in enumerate(rows))
    (tmp_path / "data.csv").write_text(FRAME.rename(index="s{}".format).to_csv() + ends)
    assert_array_equal(read(str(tmp_path / "data.csv"), Form(), Choice()).table, FRAME)


def test_rows_that_look_like_one_long_number_follow_their_header(tmp_path):
    table = pd.DataFrame({"days": np.arange(0, 400, 10), "kg": (FRAME["a"] + 100).round(1)})
    table.to_csv(tmp_path / "data.csv")  # such as 22,220,145.6
    assert_array_equal(read(str(tmp_path / "data.csv"), Form(), Choice()).table, table)
