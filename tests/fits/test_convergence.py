"""A fit that has not converged says so wherever it is shown."""

import json
from unittest import mock

import pytest

import lcd_widgets as lcd
from lcd_widgets.cli import main
from lcd_widgets.solver.censored import em
from lcd_widgets.solver.log_concave import icma
from lcd_widgets.solver.mixture import em as mixture_em

FITS = {
    "mixture": lambda: lcd.fit_mixture(lcd.example("teaching_mixture")["x"]),
    "icma": lambda: lcd.fit_log_concave(lcd.example("gumbel25")["x"], method="icma"),
    "em": lambda: lcd.fit_censored(**lcd.example("teaching_em"), method="em"),
}


@pytest.fixture
def capped():
    with (
        mock.patch.object(mixture_em, "MOST_ITERATIONS", 2),
        mock.patch.object(icma, "MAX_ITERATIONS", 2),
        mock.patch.object(em, "MAX_ITERATIONS", 2),
    ):
        yield


@pytest.mark.parametrize("name", FITS)
def test_at_its_cap(name, capped, tmp_path):
    with pytest.warns(lcd.ConvergenceWarning, match="has not converged"):
        FITS[name]().save(tmp_path / "fit.json")
    fit = lcd.load_fit(tmp_path / "fit.json")
    assert not fit.converged
    assert "NO" in fit.summary().splitlines()[-1]
    assert "has not converged" in fit._repr_html_()
    assert "not converged" in lcd.plot(fit).figure.title.text
    with pytest.warns(lcd.ConvergenceWarning) as caught:
        lcd.confidence_interval(fit, "cdf", 1)
    assert caught[0].filename == __file__
    assert "has not converged" in lcd.explore(fit)._model.note.value


def test_at_the_command_line(capped, tmp_path, capsys):
    (tmp_path / "x.csv").write_text("\n".join(map(str, ["x", *lcd.example("teaching_mixture")["x"]])))
    assert main(["fit", str(tmp_path / "x.csv"), "--model", "mixture", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["converged"] is False
    assert "has not converged" in printed.err
