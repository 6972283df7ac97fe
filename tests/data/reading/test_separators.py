"""Text that Python's own writer made from known cells is cut into the same cells."""

import csv
import io

import pytest

from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.table import Format

# Bars part the rows, and slashes the cells.
TABLES = {
    "numbered labels": "time/died/arm/sex/site|3.5/1/a/f/site 0|6/0/b/m/site 1|7.25/1/a/m/site 0|9/1/b/f/site 2",
    "named months": "p/q|1 Feb 2021/4 Mar 2021|2 Feb 2021/9 May 2021|3 Feb 2021/1 Apr 2021",
    "spaces in names": "time 1/time 2/ward name|3/4/ward 1 a|5/8/ward 2 b|6/9/ward 1 b",
    "times of day": "in/out|01.02.21 08:30/04.03.21 09:00|02.02.21 10:15/09.05.21 11:00|03.02.21 07:00/01.04.21 12:45",
    "commas in names": "weeks, from surgery/relapse, any|41/1|97/1|130/0",
    "commas in cells": "name/weeks|Ames, J/41|Bell, K/97|Cole, L/130",
    "commas in dates": "from/to|Feb 1, 2021/Mar 4, 2021|Feb 2, 2021/May 9, 2021|Feb 3, 2021/Apr 1, 2021",
    "decimal commas": "dose, mg/time, h|1,5/2,25|3,5/4,75|6,5/8,25",
    "semicolons in cells": "weeks/drugs|41/a; b|97/a; c|130/b; c",
}


@pytest.mark.parametrize("title", ["", "Trial 7\n", "Second trial, all sites\n\n"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("mark", [",", ";", "\t", "|"])
@pytest.mark.parametrize("name", TABLES)
def test_spaces_and_quoted_marks_separate_nothing(name, mark, quoting, title):
    rows = [row.split("/") for row in TABLES[name].split("|")]
    csv.writer(text := io.StringIO(), delimiter=mark, quoting=quoting).writerows(rows)
    table = files.read((title + text.getvalue()).encode(), Format())
    assert [[name, *cells] for name, cells in table.columns.items()] == [*map(list, zip(*rows, strict=True))]


@pytest.mark.parametrize(
    ("text", "first_row"),
    [
        ("3,1,a,f,site 0|6,0,b,m,site 1|7,1,a,m,site 0", "3/1/a/f/site 0"),
        ("1 Feb 2021,4 Mar 2021|2 Feb 2021,9 May 2021|3 Feb 2021,1 Apr 2021", "1 Feb 2021/4 Mar 2021"),
        ("t, arm, sex, site|3, a, f, site 0|6, b, m, site 1|7, a, m, site 0", "3/a/f/site 0"),
        ("time died|3,5 1|6,25 0|7,5 1", "3,5/1"),
        ("Second trial, all sites|time died|3,5 1|6,25 0|7,5 1", "3,5/1"),
        ("Second trial, all sites|3,5;1|6,25;0|7,5;1", "3,5/1"),
        ("drugs weeks|a,b 41|a,c 97|b,c 130", "a,b/41"),
    ],
)
def test_commas_separate_unless_they_lie_within_cells(text, first_row):
    table = files.read(text.replace("|", "\n").encode(), Format())
    assert [cells[0] for cells in table.columns.values()] == first_row.split("/")
