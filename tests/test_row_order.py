"""Returns have the right sign however a file dates its rows, or the run stops and names a flag."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from reading_help import advised, tables

from renyistats.cli import files, selection
from renyistats.inputs.series import DECLARED

N = 40
RETURNS = np.random.default_rng(1).uniform(0.002, 0.02, N - 1)
PRICES = 50.5 * np.exp(np.r_[0, RETURNS].cumsum())
DAYS = pd.bdate_range("2022-12-05", periods=N)
HOURS = pd.date_range("2022-12-31 05:30", periods=N, freq="h")
MONTHS = pd.date_range("1998-03", periods=N, freq="MS")
QUARTERS = pd.date_range("1962", periods=N, freq="QS")
YEARS = pd.date_range("1950", periods=N, freq="2YS")
WEEKS = pd.date_range("2020-09-07", periods=N, freq="7D")
FRENCH = "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc."
GERMAN = "Januar Februar März April Mai Juni Juli August September Oktober November Dezember"
RUSSIAN = "янв фев мар апр мая июн июл авг сен окт ноя дек"
SPANISH = "ene feb mar abr may jun jul ago sep oct nov dic"
GEORGIAN = "იან თებ მარ აპრ მაი ივნ ივლ აგვ სექ ოქტ ნოე დეკ"  # which the reader does not know


def month(names, time):
    return names.split()[time.month - 1]


UNDERSTOOD = {  # the heading, the times, and how one is written
    "iso": ("Date", DAYS, "%Y-%m-%d"),
    "us": ("Date", DAYS, lambda t: f"{t.month}/{t.day}/{t.year}"),
    "dots": ("Datum", DAYS, "%d.%m.%y"),
    "short year first": ("d", DAYS, "%y/%m/%d"),
    "korean": ("일자", DAYS, "%Y. %m. %d."),
    "japanese": ("d", DAYS, "%Y年%m月%d日(月)"),
    "underscores": ("d", DAYS, "%Y_%m_%d"),
    "packed": ("d", DAYS, "%Y%m%d"),
    "sas": ("d", HOURS, "%d%b%Y:%H:%M:%S"),
    "ordinal": ("d", DAYS, lambda t: f"{t:%B} {t.day}th, {t.year}"),
    "weekday": ("d", DAYS, "%A, %B %d, %Y"),
    "french": ("d", DAYS, lambda t: f"mar. {t.day} {month(FRENCH, t)} {t.year}"),
    "russian": ("d", DAYS, lambda t: f"{t.day} {month(RUSSIAN, t)} {t.year} года"),
    "spanish": ("d", MONTHS, lambda t: f"{month(SPANISH, t)}-{t:%y}"),
    "first of the month": ("d", MONTHS, "%d/%m/%Y"),
    "months": ("d", MONTHS, "%YM%m"),
    "chinese months": ("d", MONTHS, "%Y年%m月"),
    "quarters": ("d", QUARTERS, lambda t: f"Q{t.quarter} {t.year}"),
    "across a century": ("d", YEARS, "%m/%d/%y"),
    "weeks": ("d", WEEKS, "%G-W%V"),
    "twelve hours": ("d", HOURS, "%m/%d/%Y %I:%M %p"),
    "time first": ("d", HOURS, "%H:%M %d.%m.%Y"),
    "unix": ("timestamp", HOURS, lambda t: str(t.value // 10**6)),
    "date and time": ("Date;Time", HOURS, "%d/%m/%Y;%H:%M"),
    "date and hour": ("Date;Hour;Minute", HOURS, "%Y-%m-%d;%H;%M"),
    "five parts": ("YYYY;MM;DD;hh;mm", HOURS, "%Y;%m;%d;%H;%M"),
    "parts backward": ("day;month;year", DAYS, "%d;%m;%Y"),
    "unknown names": ("vuosi;kk;pv", DAYS, "%Y;%m;%d"),
    "month by name": ("Jahr;Monat", MONTHS, lambda t: f"{t.year};{month(GERMAN, t)}"),
    "period": ("Year;Period", MONTHS, "%Y;M%m"),
    "year and quarter": ("year;q", QUARTERS, lambda t: f"{t.year};Q{t.quarter}"),
    "day of the year": ("year;doy", DAYS, "%Y;%j"),
    "years": ("Año", YEARS, "%Y"),
}
UNKNOWN = {
    "georgian": ("d", DAYS, lambda t: f"{t.day} {month(GEORGIAN, t)} {t.year}"),
    "georgian months": ("d", MONTHS, lambda t: f"{month(GEORGIAN, t)} {t.year}"),
    "taiwan": ("d", DAYS, lambda t: f"{t.year - 1911}/{t:%m/%d}"),
    "no year": ("d", DAYS, "%m/%d"),
    "day and month": ("d", DAYS, lambda t: f"{t.day} {t:%b}"),
    "month and day": ("Year;d", DAYS, "%Y;%b %d"),
    "unnamed unix": ("ts", DAYS, lambda t: str(t.value // 10**9 + t.day**3)),
    "ago": ("d", DAYS, lambda t: f"{(DAYS[-1] - t).days} days ago"),
    "clock": ("d", HOURS, "%H:%M"),
    "seasons": ("d", YEARS, lambda t: f"{t.year}/{t.year + 1}"),
    "day first, packed": ("date", DAYS, "%d%m%Y"),
    "serial numbers": ("n", DAYS, lambda t: str(t.toordinal() - 693594)),
    "decimal years": ("t", MONTHS, lambda t: f"{t.year + t.month / 12:.3f}"),
}


def lines_of(heading, times, form):
    written = (t.strftime(form) if isinstance(form, str) else form(t) for t in times)
    return [f"{heading};p", *map("{};{}".format, written, PRICES)]


def returns(path, *flags):
    found, notices = tables(path, "--transform", "log-returns", "--columns", "p", *flags)
    return found[""], notices


@pytest.fixture
def write(tmp_path):
    def to_file(heading, rows):
        (tmp_path / "data.csv").write_text("\n".join([heading, *rows]), encoding="utf-8")
        return str(tmp_path / "data.csv")

    return to_file


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("form", UNDERSTOOD)
def test_dates_are_understood(write, form, step):
    heading, *rows = lines_of(*UNDERSTOOD[form])
    table = tables(write(heading, rows[::step]), "--transform", "log-returns")[0][""]
    assert list(table) == ["p"]
    assert_allclose(table["p"], RETURNS)
    assert table.attrs[DECLARED]
    assert list(pd.to_datetime(table.attrs[selection.TIMES])) == list(UNDERSTOOD[form][1][1:])


@pytest.mark.parametrize("form", UNKNOWN)
def test_other_dates_stop_the_run_if_they_go_backward(write, form):
    heading, *rows = lines_of(*UNKNOWN[form])
    table, notices = returns(write(heading, rows))
    assert_allclose(table["p"], RETURNS)
    assert "oldest first" in notices
    with pytest.raises(ValueError, match="--order newest-first"):
        returns(write(heading, rows[::-1]))
    assert_allclose(returns(write(heading, rows[::-1]), "--order", "newest-first")[0]["p"], RETURNS)


SLIPS = {
    "repeated": lambda rows: [*rows[:10], *rows[9:]],
    "pages overlap": lambda rows: [*rows[:20], *rows[17:]],
    "swapped": lambda rows: [*rows[:9], rows[10], rows[9], *rows[11:]],
    "blank": lambda rows: [*rows[:9], _undated(rows[9]), *rows[10:]],
    "same date": lambda rows: [*rows[:9], _undated(rows[9], rows[8]), *rows[10:]],
}


def _undated(row, like=None):
    date = like.rpartition(";")[0] if like else ";" * (row.count(";") - 1)
    return f"{date};{row.rpartition(';')[2]}"


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("slip", SLIPS)
@pytest.mark.parametrize("form", ["iso", "dots", "japanese", "five parts", "first of the month"])
def test_a_slip_is_mended_or_named(write, form, slip, step):
    heading, *rows = lines_of(*UNDERSTOOD[form])
    path = write(heading, SLIPS[slip](rows[::step]))
    if step < 0 and slip in ("blank", "same date"):
        with pytest.raises(ValueError, match="line 11 ") as stop:
            returns(path)
        table = returns(path, *advised(stop.value))[0]
    else:
        table, notices = returns(path)
        assert "line " in notices
    assert_allclose(table["p"], RETURNS)


def test_shuffled_rows_are_sorted_only_by_dates_that_are_certain(write):
    order = np.random.default_rng(2).permutation(N)
    heading, *rows = lines_of(*UNDERSTOOD["us"])
    assert_allclose(returns(write(heading, np.array(rows)[order]))[0]["p"], RETURNS)
    heading, *rows = lines_of(*UNDERSTOOD["first of the month"])
    with pytest.raises(ValueError, match="more than one way"):
        returns(write(heading, np.array(rows)[order]))


def test_a_mistyped_year_is_not_sorted_away(write):
    heading, *rows = lines_of(*UNDERSTOOD["iso"])
    rows[9] = rows[9].replace("2022", "2012", 1)
    path = write(heading, rows[::-1])
    with pytest.raises(ValueError, match=r"line 32 .*2012.* far from the others") as stop:
        returns(path)
    assert_allclose(returns(path, *advised(stop.value))[0]["p"], RETURNS)


@pytest.mark.parametrize("layout", ["stacked", "interleaved", "opposed"])
@pytest.mark.parametrize("form", ["us", "parts backward"])
def test_each_group_has_its_own_order(write, form, layout):
    heading, *rows = lines_of(*UNDERSTOOD[form])
    a, b = ([f"{name};{row}" for row in rows[::-1]] for name in "ab")
    mixed = [row for pair in zip(a, b, strict=True) for row in pair]
    path = write(
        f"g;{heading}", {"stacked": a + b, "interleaved": mixed, "opposed": a + b[::-1]}[layout]
    )
    with pytest.raises(ValueError, match="several series") as stop:
        returns(path)
    for table in tables(path, "--transform", "log-returns", *advised(stop.value))[0].values():
        assert_allclose(table["p"], RETURNS)


def test_long_series_one_below_another_are_not_taken_for_one(write):
    days = pd.date_range("2000", periods=1200)
    path = write("g;d;p", [f"g{j};{d:%F};{j + i}.5" for j in range(2) for i, d in enumerate(days)])
    with pytest.raises(ValueError, match=r"line 1202 .* --by"):
        returns(path)


def test_a_code_beside_the_year_is_no_month(write):
    rows = [f"{2000 + i // 5};{1 + i % 5};{p}" for i, p in enumerate(PRICES)]
    assert list(tables(write("year;firm;p", rows))[0][""]) == ["firm", "p"]
    with pytest.raises(ValueError, match="--by 'firm'"):
        returns(write("year;firm;p", rows))


def test_rows_without_dates_are_taken_as_they_are_stated(write):
    rng = np.random.default_rng(3)
    rows = [f"s{rng.integers(999)};{rng.integers(2)};{rng.integers(300, 900)};{p}" for p in PRICES]
    table, notices = returns(write("name;sex;time;p", rows))
    assert_allclose(table["p"], RETURNS)
    assert "taken as oldest first" in notices
    assert_allclose(
        returns(write("a;b;c;p", rows[::-1]), "--order", "newest-first")[0]["p"], RETURNS
    )


def test_the_flag_overrules_the_dates_and_says_so(write):
    heading, *rows = lines_of(*UNDERSTOOD["iso"])
    table, notices = returns(write(heading, rows), "--order", "newest-first")
    assert_allclose(table["p"], -RETURNS[::-1])
    assert "run the other way" in notices


def test_times_and_labels_for_the_report(write):
    rows = [f"r{i};{'' if i == 3 else 1950 + i};{'ab'[i % 2]};{p}" for i, p in enumerate(PRICES)]
    found = files.read(write("name;year;kind;p", rows), files.Form(), files.Choice(labels_too=True))
    assert_array_equal(found.times[2:4], np.array(["1952-01-01", "NaT"], "datetime64[D]"))
    table = selection.tables(found, False, "log-returns", oldest_first=False)[""]
    assert list(table) == ["p", "kind"]
    assert list(table["kind"][:2]) == ["b", "a"]
    assert "'kind'" not in " ".join(found.notices)


@pytest.mark.parametrize(
    ("name", "first", "unit"), [("time", 1_600_000_000, 86400), ("Day", 43831, 1)]
)
@pytest.mark.parametrize("sign", [1, -1])
def test_stamps_give_the_order_and_are_no_data(tmp_path, name, first, unit, sign):
    stamps = first + unit * np.random.default_rng(1).integers(1, 4, N).cumsum()
    pd.DataFrame({name: stamps, "close": PRICES})[::sign].to_csv(tmp_path / "a.csv", index=False)
    (table,) = tables(tmp_path / "a.csv", "--transform", "log-returns")[0].values()
    assert_allclose(table, RETURNS[:, None])


@pytest.mark.parametrize(("name", "first"), [("timestamp", 1_700_000_000), ("Day", 45_000)])
def test_stamps_with_fractions_are_no_data_and_must_not_fall(write, name, first):
    stamps = first + np.random.default_rng(1).uniform(1, 4, N).cumsum()
    rows = [f"{stamp:.3f},{price}" for stamp, price in zip(stamps, PRICES, strict=True)]
    assert_allclose(returns(write(f"{name},p", rows))[0], RETURNS[:, None])
    with pytest.raises(ValueError, match="--order newest-first"):
        returns(write(f"{name},p", rows[::-1]))


def test_the_stamps_of_stacked_series_are_no_data(write):
    rows = [f"{sym},{1_700_000_000 + 60 * i},{p}" for sym in "AB" for i, p in enumerate(PRICES)]
    found = tables(write("sym,time,p", rows), "--by", "sym", "--transform", "log-returns")[0]
    assert_allclose(found["B"], RETURNS[:, None])
