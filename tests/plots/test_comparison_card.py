import numpy as np

import lcd_widgets as lcd


def test_the_card_has_the_table_and_escapes_names():
    x = np.random.default_rng(0).gamma(3, size=60)
    card = lcd.compare({"<b>old</b>": x[:30], "new": x[30:]})._repr_html_()
    assert "&lt;b&gt;old&lt;/b&gt;</td>" in card
    assert "<b>old" not in card
    assert "restricted mean (95% interval)" in card
    assert "log-rank" in card
