"""Headers, footers, aligned columns, units and words, in several languages and in none."""

import numpy as np
import pandas as pd
import pytest

from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import Format

INF = np.inf
X = [12.5, 3.2, 30.5, 7.7, 21.4, 9.2, 16.6, 5.5]
PLACES = ["Le Havre", "Brest", "Port Neuf 2", "Sète", "La Rochelle", "Nice", "Quai 7", "Saint Malo"]


def read(text, header=None, **roles):
    return samples.read(files.read(text.encode(), Format(header=header)), Roles(**roles))


def lines(form, comma=False):
    cells = [str(x).replace(".", "," if comma else ".") for x in X]
    return "".join(form.format(x=x, i=i + 1, place=PLACES[i]) + "\n" for i, x in enumerate(cells))


def ends(account):
    return list(
        zip(
            account.dataset.observations.left.tolist(),
            account.dataset.observations.right.tolist(),
            strict=True,
        )
    )


def left_out(account):
    return {reason: rows.tolist() for reason, rows in account.left_out.items()}


QUIET = {
    "series": pd.Series(X).to_csv(),
    "shuffled series": pd.Series(X, index=[5, 2, 9, 0, 7, 1, 3, 8]).to_csv(),
    "series by name": pd.Series(X, index=PLACES).to_csv(sep=";"),
    "one year by name": ";2021\n" + lines("{place};{x}"),
    "printed series": str(pd.Series(X, index=PLACES, name="depth")),
    "printed frame": pd.DataFrame({"home port": PLACES, "depth": X}).to_string(),
    "ruled": "Hafen         Tiefe\n-----------   -----\n" + lines("{place:<12}  {x:>5}") + "-" * 19,
    "aligned, decimal commas": "Nom du port   Fond moyen\n" + lines("{place:<12}  {x:>10}", comma=True),
    "aligned, to the left": "Puerto        Fondo\n" + lines("{place:<14}{x}"),
    "aligned, no header": lines("{place:<14}{x:>6}"),
    "aligned, with a title": "Sondeo de 2021\n\nFondo  Puerto\n"
    + lines("{x:>5}  {place}")
    + "\nFuente: 2021",
    "aligned, a space in each": "Probe     Wert\n" + lines("Los A     {x:>4}"),
    "aligned, a space in a name": "Probe    Tiefe in m\n" + lines("P{i}       {x:>10}"),
    "source": "Wert\n" + lines("{x}", comma=True) + "Quelle: Landesamt, 2021\n",
    "source with a comma": "port,fond\n" + lines("{place},{x}") + "Source : relevé de mars, 2021\n",
    "notes after a gap": "a;qux\n" + lines("{place};{x}") + ";\nzorp;\nblin 2021 frak;\n",
    "notes split by spaces": "a qux\n" + lines("p{i} {x}") + "\nDatos recogidos en 2021 por el puerto\n",
    "short notes": "x\n" + lines("{x}") + "\nn = 8\n1) vorläufig\n",
    "statistics with a unit": "a,x\n" + lines("m{i},{x}%") + "Mittel,13.33%\nAbw.,9.13%\nN,8\n",
    "a month for a name": "2022-01\n" + lines("{x}"),
    "a sentence": "x\n" + lines("{x}") + "Alle Angaben ohne jede Gewähr\n",
    "a query's count": " id | x\n----+---\n" + lines(" {i} | {x}") + "(8 rows)\n",
    "statistics": "Probe;Wert\n"
    + lines("P{i};{x}", comma=True)
    + "Mittelwert;13,33\nStabw.;9,13\nAnzahl;8\n",
    "statistics, unknown words": "a,qux\n"
    + lines("{i},{x}")
    + "zorp,3.2\nblin,30.5\nfrak,10.85\nglim,106.6\n",
    "statistics and a note": "a,x\n"
    + lines("m{i},{x}")
    + "\nmoyenne,13.325\nécart type,9.134\n\nNote: en mètres\n",
}


@pytest.mark.parametrize("name", QUIET)
def test_what_the_table_settles_is_read_without_a_doubt(name):
    account = read(QUIET[name])
    assert (account.dataset.observations.left.tolist(), account.dataset.has_two_ends, account.doubts) == (
        X,
        False,
        [],
    )


def test_rows_around_the_data_are_listed_with_the_reason():
    account = read("Survey\n\n" + QUIET["statistics and a note"])
    assert left_out(account) == {"a title": [1], "a summary": [13, 14], "a note": [16]}


def test_notes_are_found_below_a_long_table():
    account = read("x\n" + lines("{x}") * 501 + "\nFuente: censo\n")
    assert (account.rows_used, left_out(account)) == (4008, {"a note": [4011]})


def test_a_blank_in_aligned_columns_stays_in_its_column():
    account = read(
        "site  depth  width\nA       1.5    7.5\nB              8.5\nC       2.5    6.5\n", column="depth"
    )
    assert account.dataset.observations.left.tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    "text",
    [
        "x\n" + lines("{x}") + "13.33\n9.13\n3.2\n30.5\n",
        "port;x\n" + lines("{place};{x}") + "Zorp;13.33\nBlin;9.13\n",
    ],
)
def test_statistics_without_a_telling_label_are_doubted(text):
    account = read(text)
    assert account.dataset.observations.left.tolist() == X
    assert read(text, **account.doubts[0].answers[1].choices).rows_used == text.count("\n") - 1


@pytest.mark.slow
def test_ordinary_last_rows_are_kept():
    rng = np.random.default_rng(0)
    for _ in range(200):
        values = rng.poisson(rng.choice([2, 20]), 12)
        text = "id,x\n" + "".join(
            f"{label},{x}\n" for label, x in zip([*range(10), "a", "b"], values, strict=True)
        )
        assert "a summary" not in read(text).left_out


@pytest.mark.parametrize(
    ("text", "is_header"),
    [
        ("0\n" + lines("{x}"), False),
        ("1998\n" + lines("{x}"), False),
        ("0\n41\n56\n32\n68\n51\n", False),
        ("Land;2019\n" + lines("{place};{x}"), False),
        ("0,1\n" + lines("{x},{x}5"), False),
        ("10;20;50\n" + lines("{x};{x}5;{x}7"), False),
        ("2010;2020\n" + lines("{x};{x}5"), True),
        ("0,1,2\n" + lines("{x},{x}5,{x}7"), True),
        ("under 5\n" + lines("{x}"), True),
    ],
    ids=lambda value: str(value).split("\n")[0],
)
def test_a_first_row_that_may_be_either_is_doubted_until_the_user_says(text, is_header):
    rows, account = text.count("\n"), read(text)
    assert (account.rows_used, account.doubts[0].answers[0].choices) == (
        rows - is_header,
        {"header": is_header},
    )
    for header in (True, False):
        settled = read(text, header)
        assert settled.rows_used == rows - header
        assert not any("header" in doubt.text for doubt in settled.doubts)


@pytest.mark.parametrize(
    "text",
    [
        "0\n3\n1\n0\n2\n7\n",
        "1998\n2003\n1987\n2011\n1979\n",
        "0\n0.5\n1\n2.5\n7.25\n",
        "24 h\n" + lines("{x}"),
    ],
)
def test_an_ordinary_first_row_is_not_doubted(text):
    assert read(text).doubts == []


def test_a_run_of_years_names_the_columns():
    account = read("País;Código;1990;1991;1992\n" + lines("{place};C;{x}1;{x};"), column="1991")
    assert (account.dataset.observations.left.tolist(), account.doubts) == (X, [])


@pytest.mark.parametrize("first", ["8,2,red,white", "8,2,red"])
def test_a_line_that_gives_the_size_is_no_header(first):
    text = f"{first}\n" + lines("{x},{i},{x}5")
    assert "number of rows" in read(text).doubts[0].text
    settled = read(text, False, column="1")
    assert (settled.dataset.observations.left.tolist(), settled.doubts, left_out(settled)) == (
        X,
        [],
        {"a title": [1]},
    )


def test_names_in_single_quotes_are_found_either_way():
    text = "'id'\t'depth'\n" + lines("{i}\t{x}")
    assert [read(text, column=name).dataset.label for name in ("depth", "'depth'")] == ["depth", "depth"]


def test_a_space_after_the_comma_does_not_become_the_separator():
    assert (
        read(
            "days,index\n7, .011\n9, .011\n13, .023\n14,-.04\n26, -.5\n3, -.5\n8, -.5\n", column="days"
        ).rows_used
        == 7
    )


@pytest.mark.parametrize("text", ["Zeit;Ereignis\n", "hauteur", "zorp\tblin\n\n"])
def test_a_header_alone_has_no_rows(text):
    with pytest.raises(ValueError, match="no rows"):
        read(text)


@pytest.mark.parametrize("mark", ["n.n.", "<NWG", "< LQ", "BDL"])
@pytest.mark.parametrize("header", ["", "Blei\n"])
def test_a_first_value_below_the_limit_is_no_header(header, mark):
    text = f"{header}{mark}\n" + lines("{x}")
    with pytest.raises(ValueError, match="detection limit"):
        read(text)
    assert ends(read(text, limit="0.5"))[0] == (0, 0.5)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Anteil\n" + lines("{x} %", comma=True), "Anteil (%)"),
        ("port;prix\n" + lines("{place};{x}0\u00a0€", comma=True), "prix (€)"),
        ("preço\n" + lines("R$ {x}0", comma=True), "preço (R$)"),
        ("Preis\n" + lines("CHF {x}0"), "Preis (CHF)"),
        ("id,peso\n" + lines("{i},{x} kg"), "peso (kg)"),
        ("qux\n" + lines("{x}µg/L"), "qux (µg/L)"),
        (lines("{x} °C"), "x (°C)"),
        (lines("{x} zorps"), "x (zorps)"),
    ],
    ids=lambda value: value.split("\n")[0],
)
def test_one_unit_on_every_cell_goes_to_the_label(text, label):
    account = read(text)
    assert (account.dataset.observations.left.tolist(), account.dataset.label, account.doubts) == (
        X,
        label,
        [],
    )


def test_units_go_with_signs_thousands_and_censoring():
    assert read('x\n"$1,200"\n-$35\n"$12,000"\n').dataset.observations.left.tolist() == [1200, -35, 12000]
    assert ends(read("x\n<0.5 mg/L\n1.5 mg/L\n2-3 mg/L\n")) == [(0, 0.5), (1.5, 1.5), (2, 3)]
    assert ends(read("time,event\n1 day,1\n5 days,0\n9 days,1\n")) == [(1, 1), (5, INF), (9, 9)]


def test_doses_stay_groups():
    account = read("dose,response\n" + "".join(f"{10 + 10 * (i % 3)} mg,{x}\n" for i, x in enumerate(X)))
    assert (account.columns, account.doubts) == ({"response": "values", "dose": "group"}, [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x\n1.5 kg\n2.5 kg\n700 g\n3.5 kg\n", "'700 g' in row 4"),
        ("x\n1.5 m\n2.5 m\n700 mm\n3.5 m\n", "'700 mm' in row 4"),
        ("x\n15%\n25%\n0.3\n35%\n", "'0.3' in row 4"),
        ("x\n$15\n$25\n€30\n$35\n", "'€30' in row 4"),
        ("left,right\n1 g,2 kg\n3 g,4 kg\n", "different units"),
        ("x\n1\n2\n3\nabout 4\n", "'about 4' in row 5"),
        ("x\n1\n2\n3\nlost\n", "'lost' in row 5"),
    ],
)
def test_mixed_units_and_stray_words_are_named(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_a_row_that_is_skipped_may_hold_anything():
    assert read("x\n1\nlost\n2\n3\n", skip="3").dataset.observations.left.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "classes",
    [
        ("less than 5", "5-10", "10-15", "15 or more"),
        ("unter 5", "5 bis unter 10", "10 bis unter 15", "15 und mehr"),
        ("moins de 5", "de 5 à 10", "de 10 à 15", "plus de 15"),
        ("menos de 5", "5 a 10", "10 a 15", "más de 15"),
        ("poniżej 5", "od 5 do 10", "od 10 do 15", "powyżej 15"),
        ("zorp 5", "5–10", "10–15", "15 blin frak"),
        ("Under 5 years", "5 to 9 years", "10 to 14 years", "15 years and over"),
    ],
    ids=lambda classes: classes[0],
)
def test_classes_in_words(classes):
    wanted = [(0, 5), (5, 10), (10, 15), (15, INF)]
    assert ends(read("\n".join(["qux", *classes, *classes]))) == wanted * 2
    counted = read("qux,count\n" + "".join(f"{name},{3 + i}\n" for i, name in enumerate(classes)))
    assert (ends(counted), counted.dataset.observations.weights.tolist(), counted.doubts) == (
        wanted,
        [3, 4, 5, 6],
        [],
    )


def test_a_letter_between_two_columns_is_no_range():
    assert read("1 a 5.5\n2 a 7.5\n3 a 6.5\n4 a 9.5\n", column="3").dataset.observations.left.tolist() == [
        5.5,
        7.5,
        6.5,
        9.5,
    ]


@pytest.mark.parametrize(
    ("header", "note", "doubted"),
    [
        ("Wochen", "", False),
        ("qux", "* zensiert", False),
        ("qux", "", True),
        ("weeks", "* provisional", True),
    ],
)
def test_a_star_censors_and_is_doubted_where_it_may_point_to_a_note(header, note, doubted):
    text = f"{header}\n6\n7*\n10\n{note}"
    assert (ends(read(text)), bool(read(text).doubts)) == ([(6, 6), (7, INF), (10, 10)], doubted)
    assert read(text, column=header).doubts == []


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("id,qux\n" + lines("{i},"), "qux"),
        ("zorp,qux\n" + lines("{i},ca. {x}"), "qux"),
        ("time,event\n" + lines("{x},"), "event"),
    ],
    ids=["empty", "not numbers", "no events"],
)
def test_a_column_that_is_fitted_for_want_of_another_is_doubted(text, other):
    assert other in read(text).doubts[0].text


def test_an_infinite_left_end_is_not_dropped_as_missing():
    with pytest.raises(ValueError, match=r"row 2.*greater"):
        read("left,right\ninf,4\n1,2\n3,5\n")


@pytest.mark.parametrize(
    "text",
    [
        "value site\n" + "".join(f"{x} {'north' if i % 4 else 'south'}\n" for i, x in enumerate(X)),
        "value site\n" + lines("{x} north", comma=True),
        lines("P{i}      {x}", comma=True),
        "n = 8\n\n" + lines("{x} p{i}"),
    ],
    ids=lambda text: text.split("\n")[1],
)
def test_a_label_beside_a_space_is_a_column(text):
    assert read(text).dataset.observations.left.tolist() == X


def test_a_comma_that_may_be_a_decimal_mark_beside_labels_is_asked_about():
    with pytest.raises(ValueError, match="comma or space"):
        read(lines("north {x}", comma=True))
    assert read(lines("Site {i},4{i}")).dataset.observations.left.tolist() == list(range(41, 49))


@pytest.mark.parametrize("last", ["zorp,10.85", "zorp,3.2\nblin,30.5", "\nzorp,68.5"])
def test_a_last_row_with_another_kind_of_label_is_never_fitted_in_silence(last):
    account = read("a,x\n" + lines("s{i},{x}") + last)
    assert account.doubts or account.dataset.observations.left.tolist() == X


def test_a_sum_under_times_and_events_is_left_out():
    account = read("id,time,event\n" + lines("{i},{x},1") + "Razem,106.6,8\n")
    assert (account.kinds["events"], left_out(account)) == (8, {"a summary": [10]})


def test_an_unknown_word_below_the_header_is_not_taken_for_the_header_in_silence():
    assert "'Spur'" in read("Blei\nSpur\n" + lines("{x}")).doubts[0].text
