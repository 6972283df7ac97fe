"""Cells at the edge of a rule: signs with an equals, classes that touch, a value at its limit, split seconds."""

import io
from datetime import time

import numpy as np
import openpyxl
import pytest

from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import Format

INF = np.inf


def rows_of(columns, **roles):
    lines = (columns, *zip(*columns.values(), strict=True))
    text = "\n".join(";".join(map(str, line)) for line in lines)
    dataset = samples.read(files.read(text.encode(), Format()), Roles(**roles)).dataset
    left, right = dataset.observations.left, dataset.observations.right
    return list(zip(left.tolist(), right.tolist(), strict=True))


def cells(*values):
    return rows_of({"id": range(len(values)), "value": values}, column="value")


@pytest.mark.parametrize(("below", "above"), [("<", ">"), ("<=", ">="), ("≤", "≥")])
def test_each_sign_opens_its_own_side(below, above):
    assert cells(f"{below}2", 3, 5, f"{above}8") == [(0, 2), (3, 3), (5, 5), (8, INF)]


@pytest.mark.parametrize("step", [0, 1])
def test_classes_in_unknown_words_may_touch_or_lie_one_apart(step):
    """`step` is from the end of one class to the start of the next: 10–20, 20–30 or 10–19, 20–29."""
    rows = cells(f"10 till {20 - step}", f"20 till {30 - step}", "30 eller fler")
    assert rows == cells(f"10-{20 - step}", f"20-{30 - step}", ">30")
    assert rows[-1] == (30, INF)


def test_a_value_at_the_detection_limit_was_measured():
    rows = rows_of({"id": range(4), "lead": [0.2, 0.5, 0.9, 1.4]}, column="lead", limit="0.5")
    assert rows == [(0, 0.5), (0.5, 0.5), (0.9, 0.9), (1.4, 1.4)]


def test_lap_times_keep_their_fractions_of_a_second():
    book = openpyxl.Workbook()
    for cell in ["lap", time(0, 0, 9, 580_000), time(0, 0, 10, 250_000), time(0, 0, 11, 30_000)]:
        book.active.append([cell])
    book.save(content := io.BytesIO())
    dataset = samples.read(files.read(content.getvalue(), Format()), Roles()).dataset
    assert dataset.observations.left == pytest.approx([9.58, 10.25, 11.03])
