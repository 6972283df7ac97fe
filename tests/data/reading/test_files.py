"""Every way of writing a file, against its clean twin."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from lcd_widgets.data.reading import samples, table
from lcd_widgets.data.reading.formats import files, python_objects
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import AmbiguousError, Format

INF = np.inf
X = [1234.5, -17.25, 3.0, 0.125]
ONE = "x\n1234.5\n-17.25\n3\n0.125\n"
TWO = "site,x\nnorth,1234.5\nsouth,-17.25\nnorth,3\nsouth,0.125\n"


def read(content, form=None, **roles):
    if isinstance(content, str | bytes):
        found = files.read(content.encode() if isinstance(content, str) else content, Format(**form or {}))
    else:
        found = python_objects.read(content)
    return samples.read(found, Roles(**roles)).dataset


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


NAMED = {
    **{
        f"{name}{len(text)}": text.encode(name)
        for text in (ONE, TWO)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be")
    },
    "code page": TWO.replace("site", "Größe").encode("cp1252"),
    "windows": TWO.replace("\n", "\r\n"),
    "old mac": TWO.replace("\n", "\r"),
    "tabs": TWO.replace(",", "\t"),
    "aligned": TWO.replace(",", "    "),
    "aligned by tabs": TWO.replace("north,", "north\t\t").replace(",", "\t"),
    "semicolons": TWO.replace(",", ";"),
    "decimal commas": TWO.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": TWO.replace(",", " ").replace(".", ","),
    "decimal commas alone": ONE.replace(".", ","),
    "decimal commas in every line": ONE.replace("\n3\n", "\n3.0\n").replace(".", ","),
    "excel's hint": "sep=;\n" + TWO.replace(",", ";"),
    "thousands": TWO.replace("1234.5", '"1,234.5"'),
    "thousands alone": ONE.replace("1234", "1,234"),
    "thousands by points": TWO.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "thousands by spaces": ONE.replace(".", ",").replace("1234", "1 234"),
    "thousands by apostrophes": TWO.replace("1234", "1'234"),
    "quoted": '"x"\n"1234.5"\n"-17.25"\n"3"\n"0.125"\n',
    "minus": TWO.replace("-", "−"),
    "title": "Trial of 2024, second wave\n\n" + TWO,
    "title alone": "My data\n" + ONE,
    "title with semicolons": "Results;;\n;;\n" + TWO.replace(",", ";").replace("\n", ";\n"),
    "facts above": "subjects,4\nyear,2024\n\n" + TWO,
    "comments": '# made on a 5" disk, once\n# twice\n' + TWO + "# end\n",
    "commented header": "# " + ONE,
    "units": TWO.replace("x\n", "x\n,kg\n"),
    "write.csv": '"","x"\n"1",1234.5\n"2",-17.25\n"3",3\n"4",0.125\n',
    "write.table": '"x"\n"1" 1234.5\n"2" -17.25\n"3" 3\n"4" 0.125\n',
    "named rows": "x\ty\nann\t1234.5\t1\nbob\t-17.25\t1\ncy\t3\t1\ndi\t0.125\t1\n",
    "empty rows and columns": ",,,\n,site,,x\n,n,,1234.5\n,,,\n,s,,-17.25\n\n,n,,3\n,s,,0.125\n,,,\n",
    "spaces and case": TWO.replace(",", " ,  ").replace("x", "X "),
    "total": TWO + "Total,1220.375\n",
    "statistics": TWO + "Mean,305.1\nSD,619.7\nN,4\n",
    "beside a year": "year,x\n1990,1234.5\n1991,-17.25\n1992,3\n1993,0.125\n",
    "workbook": workbook(
        notes=[["About"]], data=[["Trial"], [], [None, "site", "x"], *([None, "a", x] for x in X)]
    ),
    "workbook of text": workbook(data=[["x"], ["1234,5"], ["-17,25"], [3], ["0,125"]]),
    "dictionary": {"site": list("nsns"), "x": X},
    "pandas": pd.DataFrame({"site": list("nsns"), "x": X}),
    "polars": pl.DataFrame({"site": list("nsns"), "x": X}),
    "pandas with a gap": pd.Series([*X, None], dtype="Float64", name="x"),
    "polars with a gap": pl.Series("x", [*X, None]),
}
UNNAMED = {
    "no header": ONE[2:],
    "no header, two columns": TWO[7:],
    "no header, decimal commas": ONE[2:].replace(".", ","),
    "one line": "1234.5, -17.25, 3, 0.125",
    "one line, decimal commas": "1234,5 -17,25 3 0,125",
    "printed by R": "[1] 1234.500 -17.250 3.000\n[4] 0.125",
    "list": X,
    "printed list": "[1234.5, -17.25,\n 3, 0.125]",
    "array": np.array(X)[:, None],
    "masked": np.ma.masked_equal([*X, 9], 9),
}


@pytest.mark.parametrize("name", [*NAMED, *UNNAMED])
def test_a_file_as_people_save_it_gives_the_clean_values(name):
    dataset = read({**NAMED, **UNNAMED}[name])
    assert (dataset.observations.left.tolist(), dataset.observations.weights, dataset.has_two_ends) == (
        X,
        None,
        False,
    )
    if name in NAMED:
        assert read(NAMED[name], column="x").observations.left.tolist() == X


@pytest.mark.parametrize(("name", "encoding"), [("Größe", "cp1252"), ("Температура воды", "cp1251")])
def test_names_survive_a_code_page(name, encoding):
    assert read(f"{name}\n1\n2\n".encode(encoding)).label == name


@pytest.mark.parametrize(
    ("text", "choice", "readings"),
    [
        ("x\n1,234\n5,678\n", "decimal", {"point": [1234, 5678], "comma": [1.234, 5.678]}),
        ('g,x\na,"1,234"\nb,12\n', "decimal", {"point": [1234, 12], "comma": [1.234, 12]}),
        ("x\n987\n2.500\n", "decimal", {"point": [987, 2.5], "comma": [987, 2500]}),
        ("Weight, kg\n1,5\n2,7\n", "separator", {"none": [1.5, 2.7], "comma": [1, 2]}),
        ("1,5\n2,7\n", "separator", {"none": [1.5, 2.7], "comma": [1, 2]}),
        ("1 234\n5 678\n", "separator", {"none": [1234, 5678], "space": [1, 5]}),
    ],
)
def test_what_is_ambiguous_is_asked(text, choice, readings):
    with pytest.raises(AmbiguousError) as asked:
        read(text)
    assert asked.value.choice == choice
    for answer, values in readings.items():
        assert read(text, {choice: answer}).observations.left.tolist() == values


def test_another_column_can_settle_the_decimal_mark():
    assert read("x;y\n1.234;0,5\n5.678;1,25\n").observations.left.tolist() == [1234, 5678]
    assert read(workbook(data=[["x"], [987], [1.234]])).observations.left.tolist() == [987, 1.234]


def test_missing_values_are_left_out_and_counted():
    dataset = read("g,x\na,NA\na,1\nb,\nb,NaN\na,#N/A\nb,2\n")
    assert dataset.observations.left.tolist() == [1, 2]
    assert "Left out 4 rows with a missing value" in dataset.about
    assert "Left out 2 rows" in read("x\n#N/A\n1\nNA\n2\n").about


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x\n1\n\nabc\n2\n3\n", "'abc' in row 4"),
        ("x\nabout 1.5\n2\n3\n", "'about 1.5' in row 2"),
        ("x,y\noops,1\n2,3\n4,5\n6,7\n", "'oops' in row 2"),
        ("g,x\na,oops\nb,3\na,5\n", "'oops' in row 2"),
        ("x\n2\n1_000\n3\n", "'1_000' in row 3"),
        ("x\n1.5\n2.5\n3,5\n4.5\n", "'3,5' in row 4.*decimal point"),
        ("x\n1\ninf\n", "'inf' in row 3.*finite"),
        ("x,y\n1.5,2\n1,234.5,3\n2.5,1\n", "Row 3 has more cells"),
        ("x,count\n1,2\n2,-1\n", "'-1' in row 3.*weight"),
        ("left,right\n1,2\n5,4\n", "row 3: the left end, 5, is greater"),
        ("time,event\n1,0\n2,1\n3,2\n4,1\n5,0\n", "'2' in row 4.*which value means an event"),
        ("id,rate\n1,2.9%\n2,3\n3,4\n", "'2.9%' in row 2"),
        ("a,b\n1,2\n3,4,5\n6\n7,8\n", "Row 3 has more cells"),
        ("", "no data"),
        ("a,b\n", "no data|holds numbers"),
        (b"\x01\x02\x03" + bytes(range(256)), "neither text nor"),
        (workbook(data=[[1]])[:900], "damaged"),
        ([1, "two", 3], "'two' in row 1 .counting from 0"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_fault_is_named(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


@pytest.mark.parametrize(
    "text",
    [
        "left,right\n5,5\n12,Inf\n7.5,7.5\n",
        "Lower bound;Upper bound\n5;5\n12;\n7,5;7,5\n",
        "L\tR\n5\t5\n12\tNA\n7.5\t7.5\n",
        "time,event\n5,1\n12,0\n7.5,1\n",
        "id,days,status\n1,5,2\n2,12,1\n3,7.5,2\n",
        "time,dead\n5,TRUE\n12,FALSE\n7.5,True\n",
        "time,event\n5,yes\n12,No\n7.5,yes\n",
        "time,censored\n5,0\n12,1\n7.5,0\n",
        "months,outcome\n5,Relapse\n12,Censored\n7.5,Relapse\n",
        "weeks\n5\n12+\n7.5\n",
        "5 >12 7.5",
        workbook(data=[["time", "event"], [5, True], [12, False], [7.5, True]]),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_right_censored_data_as_people_write_it(text):
    dataset = read(text)
    assert (dataset.observations.left.tolist(), dataset.observations.right.tolist(), dataset.model) == (
        [5, 12, 7.5],
        [5, INF, 7.5],
        "censored",
    )


@pytest.mark.parametrize(
    "text",
    [
        'range,count\n<5,2\n10-20,3\n"(3, 7]",1\n>100,4\n',
        "range,n\n< 5,2\n10 – 20,3\n(3, 7],1\n100+,4\n",
        "range  freq\n<5  2\n10-20  3\n(3,7]  1\n(100,Inf)  4\n",
        "left,right,count\n,5,2\n10,20,3\n3,7,1\n100,,4\n",
    ],
)
def test_binned_data_with_counts(text):
    dataset = read(text)
    assert_array_equal(
        [dataset.observations.left, dataset.observations.right, dataset.observations.weights],
        [[0, 10, 3, 100], [5, 20, 7, INF], [2, 3, 1, 4]],
    )
    assert "open left end is read as 0" in dataset.about
    assert read(text, open_left=-INF).observations.left[0] == -INF


def test_the_user_can_overrule_every_guess():
    text = "id,arm,t,status,height\n1,a,5,1,170\n2,b,6,0,180\n3,a,7,0,175\n"
    assert read(text).observations.right.tolist() == [5, INF, INF]
    assert read(text, time="t", event="status", event_value="0").observations.right.tolist() == [INF, 6, 7]
    assert read(text, column="HEIGHT", group="arm", level="a").observations.left.tolist() == [170, 175]
    assert read("height,weight\n170,60\n180,75\n").observations.weights is None
    assert read("left,right\n-3,2\n,4\n").observations.left.tolist() == [-3, -INF]
    assert read(
        workbook(a=[["x"], [1], [2]], b=[["x"], [3], [4]]), {"sheet": "B"}
    ).observations.left.tolist() == [3, 4]


def test_limits(monkeypatch, tmp_path):
    sparse = openpyxl.Workbook()
    for place in range(1, 6000):
        sparse.active.cell(place, place, 1)
    sparse.save(tmp_path / "sparse.xlsx")
    with pytest.raises(ValueError, match="too large an area"):
        read((tmp_path / "sparse.xlsx").read_bytes())
    monkeypatch.setattr(table, "LIMIT", 1_000_000)
    with zipfile.ZipFile(content := io.BytesIO(workbook(data=[[1]])), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 2_000_000)
    with pytest.raises(ValueError, match=r"unpacks to 2\.0 MB, and the limit is 1 MB"):
        read(content.getvalue())
    (tmp_path / "big.csv").write_text("1\n" * 600_000)
    with pytest.raises(ValueError, match=r"has 1\.2 MB"):
        files.content_of(tmp_path / "big.csv")


@given(st.lists(st.floats(-1e9, 1e9), min_size=2, max_size=30), st.sampled_from([",.", ";,", "\t.", " ."]))
def test_any_numbers_come_back_exactly(values, marks):
    lines = [f"{value:.17e}{marks[0]}a".replace(".", marks[1]) for value in values]
    assert (
        read("\n".join([f"x{marks[0]}g", *lines]), missing="none", skip="none").observations.left.tolist()
        == values
    )


@given(
    st.lists(st.sampled_from([*'125.,;\t \n\n\n"-+<#(]x', "NA", "left,right\n", "time,event\n"]), max_size=25)
)
def test_any_text_is_read_or_refused_in_words(pieces):
    try:
        assert not np.isnan(read("".join(pieces)).observations.left).any()
    except ValueError as problem:
        assert str(problem).endswith(".")  # noqa: PT017
