import io
import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from openpyxl import Workbook

from casefile.logs import count_starts, moment, starts_in
from fracture.loads import find_starts
from tabular.faults import InputError
from tabular.logs import MAX_LOG_BYTES, Assumed, read_log

DATA = Path(__file__).parents[3] / "shared" / "data"
FIRST = datetime(2025, 6, 17, 11, tzinfo=UTC)
SIGNAL = (0.5, 40.5, 41.5, 0.5, 39.5, -38.5)


def count(text, encoding="utf-8", **options):
    return count_starts(io.BytesIO(text.encode(encoding)), **options)


def real(name, **options):
    if not (DATA / name).exists():
        pytest.skip("The published logs are not part of the repository.")
    with (DATA / name).open("rb") as stream:
        return {each.name: each for each in count_starts(stream, **options)}


def lines(template, values=SIGNAL):
    return "".join(
        template.format(t=FIRST + timedelta(hours=n), v=v, c=str(v).replace(".", ",")) + "\n"
        for n, v in enumerate(values)
    )


def plain_loop(values, threshold):
    starts, before = [], None
    for index, value in enumerate(values):
        if value is not None:
            state = 0 if abs(value) <= threshold else 1 if value > 0 else -1
            if before is not None and state not in (0, before):
                starts.append(index)
            before = state
    return starts


def test_aemos_blank_and_idle_columns():
    found = real("aemo-hydro-dispatch.csv", threshold=1)
    assert len(found) == 264
    assert sum(each.skipped.get("blank", 0) for each in found.values()) == 68
    assert sum(each.peak == 0 for each in found.values()) == 43
    assert (found["GORDON"].samples, found["GORDON"].gaps) == (1440, [])


def test_francis_power():
    assert real("francis-power.txt")["power"].start_times.tolist() == [874]
    assert real("francis-power.txt", threshold=1e6)["power"].starts == 1
    assert real("francis-power.txt", threshold=1)["power"].starts == 2


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("Time,G1\n", "{t:%Y-%m-%d %H:%M:%S},{v}"),
        ("Plant;Demo\nFrom;17.06.2025 11:00\n\nTid;G1\n;MW\n", "{t:%d.%m.%Y %H:%M};{c}"),
        ("sep=;\nDato;Klokke;G1;\n", "{t:%d.%m.%y;%H:%M:%S};{c};"),
        ("Time\tG1\r\n", "{t:%m/%d/%Y %I:%M:%S %p}\t{v}\r"),
        ("Time,G1\n", '"{t:%d-%b-%y %H:%M:%S.000}","{c}"'),
        ("Time|G1\n", "{t:%Y-%m-%dT%H}:30:00+00:30|{v}"),
        ("Date Time G1\n", "{t:%Y-%m-%d   %H:%M}  {v}"),
        ("Time,Tag,Value,Unit,Quality\n", "{t:%Y-%m-%dT%H:%M:%SZ},G1,{v},MW,Good"),
        ("TagName;DateTime;Value;Quality\n", "G1;{t:%Y-%m-%d %H:%M};{c};192"),
        ("", "{t:%Y-%m-%d %H:%M},G1,{v}"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_exports(header, template, encoding):
    [found] = count((header + lines(template)).replace("G1", "Sør 1".replace(" ", "_")), encoding)
    assert (found.name, found.samples, found.threshold) == ("Sør_1", 6, pytest.approx(2.075))
    assert [moment(each) - FIRST for each in found.start_times] == [
        timedelta(hours=n) for n in (1, 4, 5)
    ]


def test_workbook():
    book, content = Workbook(), io.BytesIO()
    book.active.append(["Time", "G1"])
    for n, value in enumerate(SIGNAL):
        book.active.append([FIRST.replace(tzinfo=None) + timedelta(hours=n), value])
    book.save(content)
    assert [moment(each).hour for each in count_starts(content)[0].start_times] == [12, 15, 16]


def test_words():
    states = ("Off", "Running", "I/O Timeout", "", "On", "Stopped", "Bad", "ON")
    [found] = count("Time,Status\n" + lines("{t},{v}", states))
    assert (found.starts, found.skipped) == (2, {"text": 2, "blank": 1})


def test_a_zero_of_bad_quality_is_no_stop():
    rows = ("40,Good", "0,Bad", "41,Good", "0,Good", "40,Good")
    [found] = count("Time,Tag,Value,Quality\n" + lines("{t},G1,{v}", rows))
    assert (found.starts, found.skipped) == (1, {"quality": 1})


def test_a_gap_is_reported_and_is_no_stop():
    [found] = count("t,G1\n0,5\n1,5\n2,5\n3,5\n900,5\n901,5\n")
    assert (found.starts, found.gaps, found.covered) == (0, [(3, 900)], [(0, 3), (900, 901)])


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(("day", "starts"), [("2025-10-26", 2), ("2025-10-27", 1)])
def test_only_autumn_repeats_an_hour(day, starts, direction):
    clock = ("01:00,0", "01:30,0", "02:00,9", "02:30,0", "02:00,8", "02:30,0", "03:00,0")
    [found] = count("Time,G1\n" + "".join(f"{day} {row}\n" for row in clock[::direction]))
    assert found.starts == starts


def test_dates_that_read_both_ways_are_flagged():
    [found] = count("Time,G1\n06/01/2025 23:00,0\n06/02/2025 00:00,9\n")
    assert (moment(found.start_times[0]).month, found.assumed) == (6, {Assumed.MONTH_FIRST})


@pytest.mark.parametrize("rows", ["", "0,\n1,\n", "0,0\n1,0\n", "0,7\n1,7\n", "0,Bad\n1,Bad\n"])
def test_flat_or_empty(rows):
    assert [(each.name, each.starts) for each in count("Time,G1\n" + rows)] == [("G1", 0)]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "empty"),
        ("a,b\nc,d\n", {}, "No column of times"),
        ("Time,G1\n0,1\n1,2,5\n2,3\n", {}, "more cells"),
        ("Time,G1\n0,1\n1,2\n", {"columns": ["G2"]}, 'It has "G1"'),
    ],
)
def test_refusals(text, options, cause):
    with pytest.raises(InputError, match=cause):
        count(text, **options)


def test_past_two_gigabytes(tmp_path):
    with (tmp_path / "log").open("w+b") as sparse:
        sparse.truncate(MAX_LOG_BYTES + 1)
        with pytest.raises(InputError, match="2 GB"):
            count_starts(sparse)


@pytest.mark.parametrize("seed", range(24))
def test_any_order_and_any_chunks_match_a_plain_loop(seed):
    rng = random.Random(seed)
    choices = (None, 0, 0, 0.4, -0.4, 3, 50, -45)
    signals = {name: [rng.choice(choices) for _ in range(60)] for name in ("G1", "G2")}
    stretches = [range(25), range(rng.randint(5, 25), 45), range(rng.randint(0, 45), 60)]
    rng.shuffle(stretches)
    order = [n for stretch in stretches for n in stretch][:: rng.choice((1, -1))]

    def cell(name, n):
        return rng.choice(("", "Bad")) if signals[name][n] is None else signals[name][n]

    if seed % 2:
        text = "t,G1,G2\n" + "".join(f"{n},{cell('G1', n)},{cell('G2', n)}\n" for n in order)
    else:
        text = "t,tag,value\n" + "".join(f"{n},{g},{cell(g, n)}\n" for n in order for g in signals)
    found = starts_in(read_log(io.BytesIO(text.encode()), chunk_cells=rng.randint(24, 400)))

    assert [each.name for each in found] == ["G1", "G2"]
    for each, whole in zip(found, count(text), strict=True):
        values = signals[each.name]
        expected = plain_loop(values, 0.05 * max(abs(v or 0) for v in values))
        assert each.start_times.tolist() == find_starts(values).tolist() == expected
        assert each.samples == sum(value is not None for value in values)
        assert (each.covered, each.skipped) == (whole.covered, whole.skipped)


@pytest.mark.parametrize("negative", ["(30.5)", "30.5-", "−30.5"])
def test_a_spreadsheets_days_and_negatives(negative):
    [found] = count(f"Time,G1\n45825,40\n45825.1666666667,{negative}\n45825.3333333333,0\n")
    assert [f"{moment(each):%Y-%m-%d %H}" for each in found.start_times] == ["2025-06-17 04"]
