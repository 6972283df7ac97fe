import csv
import io

import numpy as np
import pandas as pd
import pytest

import lcd_widgets as lcd


def settled(explorer):
    explorer._data.worker.wait()
    explorer._fitter.worker.wait()
    return explorer.fit


def download(explorer, title):
    return next(offer for name, offer in explorer._toolbar._offers.items() if title in name).make()


def test_pickers_change_the_fit_and_the_model_follows():
    frame = pd.DataFrame(
        {
            "arm": list("ababab"),
            "days": [3, 5, 8, 9, 14, 20],
            "dead": [1, 1, 0, 1, 1, 0],
            "age": range(50, 62, 2),
        }
    )
    explorer = lcd.explore(frame)
    assert explorer.fit.support()[1] == np.inf
    table = explorer._data.table
    table.arrangement.value = "values"
    assert settled(explorer).support() == (3, 20)
    table.own.controls["column"].value = "age"
    settled(explorer)
    table.level.value = "b"
    assert settled(explorer).support() == (52, 60)


def test_an_array_without_a_fit_is_an_error():
    with pytest.raises(ValueError, match="single distinct value"):
        lcd.explore([2, 2, np.nan])


@pytest.mark.parametrize(
    "fit",
    [
        lambda: lcd.fit_log_concave(np.random.default_rng(0).normal(size=3000)),
        lambda: lcd.fit_gamma_ratio([1e-7, 2, 9], [1, 2, 1], shape=2),
        lambda: lcd.fit_censored([-np.inf, 1, 2, 5], [1, 1, 3, np.inf], cure=0.1),
    ],
)
def test_the_code_repeats_the_fit(fit):
    explorer, names = lcd.explore(fit()), {}
    exec(download(explorer, "Python"), names)
    assert names["fit"].summary() == explorer.fit.summary()


def test_a_columns_name_stays_text():
    name = '=1+1,"<b>$$x$$</b>"""; raise SystemExit #'
    explorer = lcd.explore({name: [1, 2, 4.5]})
    rows = list(csv.reader(io.StringIO(download(explorer, "curves"))))
    assert rows[0][:2] == ["'" + name, "pdf"]
    assert float(rows[200][1]) == explorer.fit.pdf(float(rows[200][0]))
    assert "SystemExit" not in download(explorer, "Python")
    assert "<b>" not in explorer._data.about.value + explorer._data.table.preview.value
    assert "$$" not in explorer._stage.scene
