"""Links that have been through mail programs, course sites and typing."""

import html

import pytest

import lcd_widgets as lcd
from lcd_widgets.widgets import link_keys, links
from lcd_widgets.widgets.served import dashboard

LINK = "example=gumbel25&method=icma&step=4"


@pytest.fixture
def visit(monkeypatch):
    def visit(query, file=None):
        monkeypatch.setenv("SERVER_SOFTWARE", "voila/0.5")
        monkeypatch.setenv("QUERY_STRING", query)
        if file:
            monkeypatch.setenv("LCD_WIDGETS_FILE", str(file))
        return dashboard()

    return visit


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "heights.csv"
    path.write_text("height\n1.5\n2.25\n2.75\n3.5\n4.25\n6.5\n")
    return path


def note(explorer):
    return html.unescape(explorer._data.problem.value)


@pytest.mark.parametrize(
    "query",
    [
        f"{LINK}&utm_source=a&utm_source=b&fbclid=x&gclid=y&mc_cid=1&file=data.csv",
        f"course=7&module=2&code=a&state=b&tag=c&share=1&lang=en&{LINK}",
        f"&&{LINK}&=&=3&flag&seed=&%%%",
        f"{LINK}&{LINK}",
        LINK.replace("&", "&amp;"),
        LINK.replace("&", "&amp%3Bamp%3B"),
        f"{LINK}?utm_source=mail&utm_medium=x",
        f"{LINK}&back=https://school.example/page?step=9",
        f"http://127.0.0.1:8866/?{LINK}#top",
    ],
)
@pytest.mark.slow
def test_what_others_add_changes_nothing(visit, query):
    for explorer in (visit(query), lcd.explore(link=query)):
        assert set(LINK.split("&")) <= set(explorer._link().split("&"))
        assert note(explorer) == ""


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("Tab", "tab"), ("tba", "tab"), ("sead", "seed"), ("famly", "family"), ("racee", "race"), ("N", "n")],
)
@pytest.mark.slow
def test_a_near_miss_is_a_note_on_a_page_and_an_error_in_python(visit, typed, meant):
    words = f"'{typed}' means nothing here: did you mean '{meant}'"
    explorer = visit(f"{typed}=1&{LINK}")
    assert words in note(explorer)
    assert (explorer.fit.n, explorer.step) == (25, 4)
    with pytest.raises(ValueError, match=words):
        lcd.explore(link=f"{typed}=1&{LINK}")


def test_a_key_that_does_not_apply_is_noted_as_text(visit):
    explorer = visit("family=normal&tab=compare&true_<b>=1&true_shape=2")
    assert "'true_<b>' means nothing here. 'true_shape' means nothing here." in note(explorer)
    assert "<b>" not in explorer._data.problem.value


def test_every_control_has_a_known_key():
    explorer = lcd.explore(link="family=normal")
    assert {*explorer._model.controls, *dict(links.data_controls(explorer._data))} <= set(link_keys.KEYS)


@pytest.mark.parametrize("n", [2, 7, 50, 1234])
def test_any_size_is_fitted_and_given_back(visit, n):
    explorer = visit(f"family=normal&n={n}")
    assert explorer.fit.n == n
    assert f"n={n}" in explorer._link().split("&")


@pytest.mark.parametrize("n", ["1", "100001", "7.5", "many"])
def test_a_size_beyond_the_limits_is_refused(n):
    with pytest.raises(ValueError, match=r"not a number from 2 to 100000|not a whole number"):
        lcd.explore(link=f"family=normal&n={n}")


def test_a_link_applies_to_the_servers_file_unless_it_names_data(visit, file):
    explorer = visit("tab=check&fbclid=x", file)
    assert (explorer.fit.n, explorer._tabs.current) == (6, "Check my data")
    explorer = visit("method=icma&step=1", file)
    assert (explorer.fit.n, explorer.step, explorer._model.method.value) == (6, 1, "icma")
    assert visit("example=gumbel25", file).fit.n == 25
    explorer = visit("tab=none", file)
    assert explorer.fit.n == 6
    assert "This link does not work" in note(explorer)


def test_a_page_always_knows_how_to_come_back(visit, file):
    explorer = visit("method=icma&step=1", file)
    page = explorer._connection
    assert (page.loss, page.stage_id) == ("", explorer._stage.model_id)
    again = visit(page.query, file)
    assert (again.fit.summary(), again.step) == (explorer.fit.summary(), 1)
    explorer._data.source.value = "upload"
    explorer._toolbar.tab = 1
    assert page.query == "tab=check"
    assert "choose your file" in page.loss
