"""Each layout, from upload to fit. The columns' names are ones from which the reader can guess nothing."""

import json

import pages
import pytest

from lcd_widgets.data.reading.roles.layouts import LAYOUTS

# For each layout: a file, what to choose in which control, and the tally that follows.
VISITS = {
    "values": (
        "p,q\n9.5,4.1\n2.5,12+\n7.5,6\n3.5,8.5",
        {"Values": "q"},
        "4 rows used: 3 exact, 1 right-censored",
    ),
    "two-ends": ("p,q\n5,2\n,7\n4,4\n9,6", {"Left": "q", "Right": "p"}, "4 rows used: 1 exact, 1 right"),
    "time-and-event": (
        "p,q\nu,41\nv,130\nu,97\nu,60",
        {"Time": "q", "Event": "p", "Event is": "u"},
        "4 rows used: 3 events, 1 censored",
    ),
    "kind-with-time": (
        "p,q\n3.5,exact\n6.1,left\n7.4,right\n9.2,exact\n5,exact",
        {"Time": "p", "Kind": "q"},
        "5 rows used: 3 exact, 1 right-censored",
    ),
    "kind-with-ends": (
        "p,q,r\n3.5,,1\n7.4,,0\n9.2,11,3\n12.8,,1\n5,,0\n6,,1",
        {"Left": "p", "Right": "q", "Kind": "r"}
        | {"“0” is": "right-censored", "“1” is": "exact", "“3” is": "in an interval"},
        "6 rows used: 3 exact, 2 right-censored",
    ),
    "one-inspection": (
        "p,q\n41,0\n97,0\n130,1\n188,0\n203,1\n266,0\n340,1",
        {"Time": "p", "Positive": "q"},
        "7 rows used",
    ),
    "tested-and-positive": (
        "p,q,r\n2,40,3\n5,52,14\n9,47,24\n14,38,29",
        {"Time": "p", "Tested": "q", "Positive": "r"},
        "177",
    ),
    "life-table": (
        "p,q,r\n3,2,1\n6,5,3\n9,9,2\n12,11,4",
        {"Time": "p", "Events": "q", "Censored": "r"},
        "37",
    ),
    "two-dates": (
        "p,q\n04/01/2021,04/02/2021\n03/02/2021,11/05/2021\n02/02/2021,\n01/03/2021,09/10/2021",
        {"Start": "p", "End": "q", "Dates": "Day first: 31/01", "Until": "2022-09-30"},
        "4 rows used: 3 events, 1 censored",
    ),
}
SIZES = dict(zip(VISITS, [4, 4, 4, 5, 6, 7, 177, 37, 4], strict=True))


def fill_in(dashboard, label, value):
    if label == "Until":
        dashboard.control(label).locator("input").fill(value)
        dashboard.page.keyboard.press("Enter")
    else:
        dashboard.select(label, value)


def wait_for_a_fit_of(size, dashboard):
    """The tally comes before the fit, and until then a download is of the fit that is still on screen."""

    def has_come():
        return json.loads(dashboard.download("The fit (JSON)").read_text())["n"] == pytest.approx(size)

    pages.wait_until(has_come, f"no fit of {size} rows has come")


def test_every_layout_from_upload_to_fit(visitor, served, tmp_path):
    assert VISITS.keys() == LAYOUTS.keys()
    page = visitor.open(f"{served}?upload=true").page
    opener, dialog = page.locator(".lcd-layouts > button"), page.get_by_role("dialog")
    for name, (text, choices, tally) in VISITS.items():
        layout = LAYOUTS[name]
        (path := tmp_path / f"{name}.csv").write_text(text)
        page.get_by_label("Data file").set_input_files(path)
        page.locator(".lcd-preview td", has_text=text.split()[1].split(",")[0]).first.wait_for()
        page.locator(".lcd-answers").wait_for(state="hidden")

        opener.press("Enter")
        card = dialog.get_by_role("button", name=layout.title, exact=True)
        assert layout.meaning in card.inner_text()
        assert card.locator("td").all_inner_texts() == [*layout.rows[0], *layout.rows[1]]
        assert dialog.evaluate("(node) => node.scrollHeight <= node.clientHeight")
        card.press("Enter")
        assert opener.evaluate("(node) => node === document.activeElement")

        for label, value in choices.items():
            fill_in(visitor, label, value)
        page.locator(".lcd-tally", has_text=tally).wait_for()
        wait_for_a_fit_of(SIZES[name], visitor)
        assert visitor.fits_without_scrolling()
