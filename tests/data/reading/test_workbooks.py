"""Workbooks: faulty cells, hidden sheets, far cells, durations, and LibreOffice's format."""

import io
import re
import struct
import subprocess
import sys
import zipfile
from datetime import time, timedelta

import openpyxl
import pytest

from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import Format

X = [4.1, 5.6, 3.2, 6.8, 5.1]
SHEET = "xl/worksheets/sheet1.xml"


def read(content, **form):
    return samples.read(files.read(content, Format(**form)), Roles())


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def column(values=X, **cells):
    book = openpyxl.Workbook()
    for value in ["value", *values]:
        book.active.append([value])
    for address, value in cells.items():
        book.active[address] = value
    return book


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def rewritten(book, pattern, replacement):
    """As another program would have written the sheet."""
    with zipfile.ZipFile(io.BytesIO(saved(book))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[SHEET], count = re.subn(pattern, replacement, parts[SHEET].decode())
    assert count
    return zipped(parts)


def ods(*sheets, styles=""):
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "content.xml": f"<office:document-content>{styles}{''.join(sheets)}</office:document-content>",
        }
    )


def ods_row(*cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'


def ods_cell(text="", attributes="", times=1):
    text = text and f"<text:p>{text}</text:p>"
    return f'<table:table-cell table:number-columns-repeated="{times}" {attributes}>{text}</table:table-cell>'


def ods_number(value, times=1):
    return ods_cell("rounded", f'office:value-type="float" office:value="{value}"', times)


def ods_sheet(*more, values=X, name="data", style=""):
    rows = [
        ods_row(ods_cell("value")),
        *(ods_row(ods_number(x), ods_cell(times=16383)) for x in values),
        *more,
    ]
    return f'<table:table table:name="{name}" table:style-name="{style}">{"".join(rows)}</table:table>'


def xls_with_an_error():
    """The records of one sheet, in the smallest container that holds them."""

    def record(kind, layout="", *fields):
        return struct.pack(f"<HH{layout}", kind, struct.calcsize(f"<{layout}"), *fields)

    def begin(kind):
        return record(0x809, "HH12x", 0x600, kind)

    cells = b"".join(record(0x203, "HHHd", row, 0, 0, x) for row, x in enumerate(X, 1))
    sheet = begin(0x10) + cells + record(0x205, "HHHBB", 6, 0, 0, 7, 1) + record(0x0A)
    stream = begin(5) + record(0x85, "IHBB1s", 37, 0, 1, 0, b"a") + record(0x0A) + sheet

    def entry(name, kind, child, start, size):
        name = (name + "\0").encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", name, len(name), kind, 1, -1, -1, child, start, size)

    header = struct.pack("<8s16x5H10x", bytes.fromhex("d0cf11e0a1b11ae1"), 62, 3, 0xFFFE, 9, 6)
    header += struct.pack("<9i", 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    return (
        header.ljust(512, b"\xff")
        + chains.ljust(512, b"\xff")
        + directory.ljust(512, b"\0")
        + stream.ljust(4096, b"\0")
    )


FAULTY = {
    "error": (saved(column(A7="#REF!")), "A7 holds #REF!"),
    "failed lookup": (saved(column(A7="#N/A")), "A7 holds #N/A"),
    "many": (saved(column([*X, *["#NUM!"] * 7])), "A7, A8, A9, A10, A11 and 2 more each hold #NUM!"),
    "formula": (saved(column(A7="=A2*2")), "A7 holds a formula"),
    "formula stored as 0": (
        rewritten(column(A7="=A2*2"), r"<v ?/>|<v></v>", "<v>0</v>"),
        "A7 holds a formula",
    ),
    "shared formula": (
        rewritten(column(A7="=A2"), "<f>A2</f>", '<f t="shared" si="0"/>'),
        "A7 holds a formula",
    ),
    "no addresses": (rewritten(column(A7="#REF!"), r' r="\w+"', ""), "A7 holds #REF!"),
    "prefixed": (rewritten(column(A7="#REF!"), r"<(/?)(?=\w)", r"<\1x:"), "A7 holds #REF!"),
    "far": (saved(column(A900000="#REF!")), "A900000 holds #REF!"),
    "xls": (xls_with_an_error(), "A7 holds #DIV/0!"),
    "ods error": (
        ods(ods_sheet(ods_row(ods_cell("Err:502", 'calcext:value-type="error"')))),
        "A7 holds Err:502",
    ),
    "ods formula": (ods(ods_sheet(ods_row(ods_cell("", 'table:formula="of:=1"')))), "A7 holds a formula"),
}


@pytest.mark.parametrize("name", FAULTY)
def test_faulty_cells_are_named(name):
    content, words = FAULTY[name]
    account = read(content)
    assert account.dataset.observations.left.tolist() == X
    assert words in account.doubts[0].text


def test_a_column_of_uncalculated_formulas_is_refused_as_that():
    with pytest.raises(ValueError, match="A2, A3 each hold a formula"):
        read(saved(column(["=1", "=2"])))


@pytest.mark.parametrize(
    ("result", "more"), [('"><f>A2</f><v>4.1</v>', [4.1]), ('" t="str"><f>""</f><v></v>', [])]
)
def test_calculated_formulas_raise_no_doubt(result, more):
    account = read(rewritten(column(A7="=A2"), r'"><f>A2</f>(<v ?/>|<v></v>)', result))
    assert (account.dataset.observations.left.tolist(), account.doubts) == ([*X, *more], [])


def test_a_hidden_sheet_is_read_only_if_asked_for():
    book = column([1, 2, 7])
    book.active.title = "old"
    shown = book.create_sheet("data")
    for value in ["value", *X]:
        shown.append([value])
    book.active, book["old"].sheet_state = shown, "veryHidden"
    hiding = '<style:style style:name="h"><style:table-properties table:display="false"/></style:style>'
    for content in (
        saved(book),
        ods(ods_sheet(values=[1, 2, 7], name="old", style="h"), ods_sheet(), styles=hiding),
    ):
        assert read(content).dataset.observations.left.tolist() == X
        assert "Hidden in the workbook: 'old'" in read(content).dataset.about
        assert read(content, sheet="old").dataset.observations.left.tolist() == [1, 2, 7]


def far_format():
    book = column()
    book.active["XFD1048576"].number_format = "0.0"
    return saved(book)


FAR = {
    "text": saved(column(Z1048576="end")),
    "text below": saved(column(A1048576="end")),
    "number": saved(column(XFD1048576=7)),
    "aside": saved(column(XFD4=7)),
    "format": far_format(),
    "ods": ods(
        ods_sheet(
            ods_row(ods_cell(times=16384), times=1048569), ods_row(ods_cell(times=16383), ods_number(7))
        )
    ),
    "ods format": ods(ods_sheet(ods_row(ods_cell("", 'table:style-name="red"', 16384), times=1048570))),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FAR)
def test_a_far_cell_changes_nothing(name):
    account = read(FAR[name])
    assert (account.dataset.observations.left.tolist(), account.dataset.label, account.doubts) == (
        X,
        "value",
        [],
    )
    assert ("far from the table" in account.dataset.about) == ("format" not in name)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory from /proc")
def test_a_far_cell_takes_little_memory():
    code = (
        "import sys; from lcd_widgets.data.reading import table; from lcd_widgets.data.reading.formats import files;"
        "files.read(sys.stdin.buffer.read(), table.Format()); print(open('/proc/self/status').read())"
    )
    status = subprocess.run([sys.executable, "-c", code], input=FAR["text"], capture_output=True, check=True)
    assert int(re.search(rb"VmHWM:\s*(\d+) kB", status.stdout)[1]) < 300_000


def test_runs_and_comments_in_ods():
    comment = "<office:annotation><text:p>checked</text:p></office:annotation>"
    sheet = ods_sheet(ods_row(ods_number(2.5), times=3)).replace("<text:p>value", comment + "<text:p>value")
    dataset = read(ods(sheet)).dataset
    assert (dataset.observations.left.tolist(), dataset.label) == ([*X, 2.5, 2.5, 2.5], "value")
    with pytest.raises(ValueError, match="too large an area"):
        read(ods(ods_sheet(ods_row(ods_number(1, times=1000), times=1_000_000))))
    with pytest.raises(ValueError, match="damaged"):
        read(ods(ods_sheet()[:-5]))


def ods_durations(*lengths):
    cells = (ods_cell("", f'office:value-type="time" office:time-value="{each}"') for each in lengths)
    return ods(ods_sheet(*map(ods_row, cells), values=[]))


@pytest.mark.parametrize(
    ("content", "values", "unit"),
    [
        (saved(column([timedelta(days=days) for days in (3, 1, 8)])), [3, 1, 8], "days"),
        (saved(column([timedelta(hours=hours) for hours in (30, 1.5, 8)])), [30, 1.5, 8], "hours"),
        (saved(column([time(0, 4, 30), time(0, 7), time(0, 3, 15)])), [4.5, 7, 3.25], "minutes"),
        (ods_durations("PT30H00M00S", "PT01H30M00S", "PT08H00M00S"), [30, 1.5, 8], "hours"),
    ],
    ids=["days", "hours", "minutes", "ods"],
)
def test_durations_have_a_unit(content, values, unit):
    assert files.read(content, Format()).units == {"value": unit}
    assert read(content).dataset.observations.left.tolist() == values


def test_the_time_of_day_beside_a_measurement_is_no_duration():
    clock = {f"B{row}": time(7 + row, 15) for row in range(2, 7)}
    assert files.read(saved(column(B1="taken", **clock)), Format()).units == {}


@pytest.mark.parametrize("days", [1e15, -1e15])
def test_an_impossible_duration_is_refused_in_words(days):
    book = column(A7=days)
    book.active["A7"].number_format = "[h]:mm:ss"
    for content in saved(book), ods_durations(f"{'-' * (days < 0)}P{abs(days):.0f}D"):
        with pytest.raises(ValueError, match="formatted as a duration"):
            read(content)


def test_data_that_are_only_on_a_hidden_sheet_are_offered():
    book = column()
    book.active.sheet_state = "hidden"
    book.active = book.create_sheet("cover")
    with pytest.raises(ValueError, match="Hidden in the workbook: 'Sheet'") as asked:
        read(saved(book))
    assert read(saved(book), **asked.value.answers[0].choices).dataset.observations.left.tolist() == X


def test_faulty_cells_matter_only_in_columns_that_are_used():
    book = column(C1="remark", C2="fine", C3="#REF!", C4="wet", C5="dry", AB900000="#REF!")
    assert read(saved(book)).doubts == []


@pytest.mark.parametrize("beside", [{}, {"B1": "name", "B2": "a", "B7": "b"}])
def test_skipping_the_rows_of_faulty_cells_settles_their_doubt(beside):
    table = files.read(saved(column(A7="#DIV/0!", A8=4.4, **beside)), Format())
    (doubt,) = samples.read(table, Roles(column="value")).doubts
    assert doubt.answers[0].choices == {"skip": "7"}
    account = samples.read(table, Roles(column="value", skip="7"))
    assert (account.dataset.observations.left.tolist(), account.doubts) == ([*X, 4.4], [])


def test_a_column_of_nothing_but_faults_may_have_been_meant():
    table = files.read(saved(column(B1="zgon", **{f"B{row}": "=1" for row in range(2, 7)})), Format())
    (doubt,) = samples.read(table, Roles()).doubts
    assert "B2, B3" in doubt.text
    assert samples.read(table, Roles(**doubt.answers[0].choices)).doubts == []
