"""Tables as they are kept in several countries, read with their roles said. The rows are worked out by hand."""

import datetime
from math import inf

import pytest

import lcd_widgets as lcd
from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import Format

DATES = {"start": "a", "end": "b", "until": "30.06.2021"}
DAYS = [(41, 41), (130, inf), (97, 97)]
LIFE = {"time": "t", "event_count": "d", "censored_count": "c"}
LIVES = [(3, 3, 2), (3, inf, 1), (6, 6, 5), (9, 9, 9), (9, inf, 2)]


def rows(text, **roles):
    """Bars stand for line ends."""
    account = samples.read(files.read(text.replace("|", "\n").encode(), Format()), Roles(**roles))
    assert account.doubts == []
    sample = account.dataset.observations
    columns = [each.tolist() for each in (sample.left, sample.right, sample.weights) if each is not None]
    return list(zip(*columns, strict=True))


@pytest.mark.parametrize(
    "words",
    [
        "keine/links zensiert/rechtszensiert",
        "défaillance/censuré à gauche/censuré à droite",
        "ninguna/censura por la izquierda/censura por la derecha",
        "waargenomen/linksgecensureerd/rechts",
        "dokładna/cenzurowana lewostronnie/prawostronna",
        "osservato/censurato a sinistra/destra",
        "exact/less than/greater than",
    ],
)
def test_kinds(words):
    text = "t;k|3,5;{}|6,1;{}|7,4;{}".format(*words.split("/"))
    assert rows(text, time="t", kind="k") == [(3.5, 3.5), (0, 6.1), (7.4, inf)]


@pytest.mark.parametrize(
    "words",
    [
        *("tak/nie", "VERO/FALSO", "WAAR/ONWAAR", "S/N", "O/N", "Pos./Neg.", "positive/négative", "１/0E+00"),
        *("dodatni/ujemny", "presente/assente", "aanwezig/afwezig", "reactive/non-reactive", "si\u0301/no"),
    ],
)
def test_results_of_an_inspection(words):
    text = "t;p|4,5;{1}|9;{0}|13;{1}".format(*words.split("/"))
    assert rows(text, time="t", positive="p") == [(4.5, inf), (0, 9), (13, inf)]


@pytest.mark.parametrize(
    "text",
    [
        "a;b|14.1.21;24.2.21|20.2.21;-|3.2.21;11.5.21",
        "a;b|14.01.2021;24.02.2021|20.02.2021;31.12.9999|03.02.2021;11.05.2021",
        "a;b|14 stycznia 2021;24 lutego 2021 r.|20.02.2021 r.;|3 lut 2021;11 maja 2021",
        "a;b|Do, 14.01.2021;Mi 24.02.2021|samedi 20 février 2021;|3-feb-21;martes, 11 de mayo de 2021",
        "a;b|14.01.2021 8:30 Uhr;24.02.2021 08:30|20.02.2021;|03/02/2021 à 8h30;11/05/2021 08h30",
        "Kunden;|a;b|14.01.2021;24.02.2021|20.02.2021;|03.02.2021;11.05.2021||Quelle: Vertrieb;",
    ],
)
def test_dates(text):
    assert rows(text, **DATES) == DAYS


def test_a_birth_with_a_short_year_lies_in_the_past():
    days = (datetime.date(2021, 1, 14) - datetime.date(1955, 1, 14)).days
    assert rows("a;b|14.01.55;14.01.21|13.01.21;14.01.21", start="a", end="b") == [(days, days), (1, 1)]


@pytest.mark.parametrize("total", ["Summe", "Razem", "Σ"])
def test_a_life_table_with_its_totals(total):
    assert rows(f"t;n;d;c|3;60;2;1|6;57;5;-|9;52;9;2|{total};;16;3", **LIFE) == LIVES


def test_each_group_may_have_its_totals():
    text = "g;t;d;c|a;3;2;1|a;6;5;0|a;9;9;2|a;Totale;16;3|b;3;1;1|b;6;2;2|b;Totale;3;3"
    assert rows(text, **LIFE, group="g", level="a") == LIVES


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("t;d;c|3;1.200;0|6;1.950;0", (1200, 1950)),
        ('t,d,c|3,"1,200",0|6,950,0', (1200, 950)),
        ("t,d,c|3,1.200,0|6,1.950,0", (1.2, 1.95)),
        ("t;d;c|3;0.200;0|6;1.950;0", (0.2, 1.95)),
    ],
)
def test_thousands_in_counts(text, counts):
    assert rows(text, **LIFE) == [(3, 3, counts[0]), (6, 6, counts[1])]


def test_a_dash_is_an_end_that_is_not_needed():
    text = "od;do;typ|3,5;-;dokładna|–;6,1;lewostronna|9;11;przedziałowa"
    assert rows(text, left="od", right="do", kind="typ") == [(3.5, 3.5), (0, 6.1), (9, 11)]


@pytest.mark.parametrize("unit", ["", " µg/L"])
@pytest.mark.parametrize("cell", ["ND<0,5", "<LOD (0,5)", "n.d. <0,5", "n.b. <0,5", "NWG <0,5"])
def test_a_limit_in_the_cell(cell, unit):
    text = f"puits;c|A;{cell}{unit}|B;4,1{unit}|C;7{unit}"
    assert rows(text, column="c") == [(0, 0.5), (4.1, 4.1), (7, 7)]


@pytest.mark.parametrize(
    ("text", "roles", "message"),
    [
        (
            "t;p|3;ja|4;nein|5;vielleicht|6;ja",
            {"time": "t", "positive": "p"},
            "'p' has 'vielleicht' in row 4",
        ),
        ("a;b|14.1.21;24.2.21|20.2.21;vor 3.3.21", DATES, "'b' has 'vor 3.3.21' in row 3"),
        ("t;d;c|3;2;1|6;5;0|9;9;2|später;0;3", LIFE, "'t' has 'später' in row 5"),
        ("puits;c|A;trace|B;4,1|C;7|D;3", {"column": "c"}, "row 2 does not look like data"),
    ],
)
def test_a_bad_cell_is_named(text, roles, message):
    with pytest.raises(ValueError, match=message):
        rows(text, **roles)


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_explore_takes_columns_of_dates(library):
    day = datetime.datetime
    columns = {
        "a": [day(2021, 1, 14), day(2021, 2, 20), day(2021, 2, 3)],
        "b": [day(2021, 2, 24, 12), None, day(2021, 5, 11)],
    }
    frame = pytest.importorskip(library).DataFrame(columns)
    explorer = lcd.explore(frame, start="a", end="b", until=datetime.date(2021, 6, 30))
    explorer.close()
    expected = lcd.fit_censored([41.5, 130, 97], [41.5, inf, 97])
    assert explorer.fit.log_likelihood == pytest.approx(expected.log_likelihood)
