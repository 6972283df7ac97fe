"""JSON and archives are read; other formats are refused by name; large files are handled in little memory."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import zipfile

import numpy as np
import pandas as pd
import polars as pl
import pytest

import lcd_widgets as lcd
from lcd_widgets.data.reading import samples, table
from lcd_widgets.data.reading.formats import archives, files, json_tables
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import Format
from lcd_widgets.fits import loading, parsing

X = [4.1, 5.625, 3.2, 6.8, 5.1]
FRAME = pd.DataFrame({"site": list("abcde"), "value": X})
CSV = FRAME.to_csv(index=False).encode()


def read(content):
    content = content.encode() if isinstance(content, str) else content
    return samples.read(files.read(content, Format()), Roles())


def written(write, **options):
    write(content := io.BytesIO(), **options)
    return content.getvalue()


def zipped(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


READ = {
    **{way: FRAME.to_json(orient=way) for way in ("records", "columns", "index", "split", "table", "values")},
    "lines": FRAME.to_json(orient="records", lines=True),
    "lists": json.dumps(FRAME.to_dict("list"), indent=2),
    "series": FRAME["value"].to_json(),
    "wrapped": json.dumps({"status": "ok", "results": FRAME.to_dict("records")}),
    "gaps": json.dumps([{"value": None}, *FRAME.to_dict("records"), {"site": "f"}]),
    "gzip": gzip.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip": zipped({"data/a.csv": CSV, "__MACOSX/data/._a.csv": b"\0"}),
    "zipped workbook": zipped({"a.xlsx": written(FRAME.to_excel, index=False)}),
}


@pytest.mark.parametrize("name", READ)
def test_what_is_cheap_to_read_is_read(name):
    account = read(READ[name])
    assert account.dataset.observations.left.tolist() == X


REFUSED = [
    *((written(FRAME.to_stata, version=version), "Stata.*read_stata") for version in (114, 117, 118)),
    (written(pl.DataFrame({"x": X}).write_parquet), "Parquet.*read_parquet"),
    (written(pl.DataFrame({"x": X}).write_ipc), "Feather.*read_feather"),
    (written(np.save, arr=X), "NumPy"),
    (pickle.dumps(X), "pickle"),
    (b"$FL2@(#) SPSS DATA FILE", "SPSS.*CSV"),
    (bytes(12) + bytes.fromhex("c2ea8160b31411cf"), "SAS.*CSV"),
    (b"HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!", "SAS.*CSV"),
    (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "R data.*write.csv"),
    (lzma.compress(b"X\n\0\0\0\3"), "R data.*write.csv"),
    (b"\x89HDF\r\n\x1a\n", "HDF5"),
    (b"%PDF-1.7\n1 0 obj", "PDF.*paste"),
    (b"\x89PNG\r\n\x1a\n", "an image"),
    (FRAME.to_html(), "HTML"),
    (zipped({"word/document.xml": "", "a": ""}), "Word"),
    (zipped({"a.csv": CSV, "b.csv": CSV}), "zip.*'a.csv', 'b.csv'.*Unpack"),
    (zipped({"a.zip": zipped({"a.csv": CSV})}), "inside another"),
    (zipped({}), "empty"),
    (gzip.compress(CSV)[:-12], "gzip file is damaged"),
    ('{"a": [1, 2], "b": [3]}', "JSON, but not one table"),
    ('{"a": [1, 2], "b": {"c": [3, 4]}}', "JSON, but not one table"),
    ('[{"a": 1}, {"a": 2', "not valid JSON"),
    ('{"format": "lcd-widgets fit"}', "saved fit, not a table"),
]


@pytest.mark.parametrize(("content", "words"), REFUSED, ids=[words for _, words in REFUSED])
def test_a_refusal_names_the_format_and_the_way_out(content, words):
    with pytest.raises(ValueError, match=words):
        read(content)


@pytest.mark.parametrize("heading", ["PAR1", "BMI", "CDF", "X", "A", "BZh", "[mm]", "{x}", "RIFF"])
def test_a_heading_is_not_taken_for_a_format(heading):
    assert read("\n".join(map(str, [heading, 2, *X]))).dataset.observations.left.tolist() == [2, *X]


def test_nested_fields_are_doubted():
    records = [{"size": x, "results": {"lead": 2 * x}} for x in X]
    assert "'results'" in read(json.dumps(records)).doubts[0].text


def test_the_dashboard_tells_a_json_table_from_a_saved_fit(tmp_path):
    (path := tmp_path / "table.json").write_text(READ["lists"])
    assert lcd.explore(path).fit.n == len(X)


def test_a_file_just_over_the_limit():
    with pytest.raises(ValueError, match="has more than 100 MB"):
        table.require_within_limit(table.LIMIT + 1, "The file has")


def test_a_compressed_file_is_unpacked_only_up_to_the_limit(monkeypatch):
    for module in archives, table:
        monkeypatch.setattr(module, "LIMIT", 1_000_000)
    with pytest.raises(ValueError, match="unpacks to more than 1 MB"):
        read(gzip.compress(b"1\n" * 2_000_000))


def test_json_that_would_swell_is_refused_before_it_is_parsed():
    swelling = b"{}," * (json_tables.MOST_MEMORY // 200)
    with pytest.raises(ValueError, match="too much memory"):
        read(b"[" + swelling)
    with pytest.raises(ValueError, match="too much memory"):
        loading.from_json(b'{"format": "lcd-widgets fit", "steps": [' + swelling)


def test_long_columns_of_a_saved_fit_come_back_exactly(tmp_path, monkeypatch):
    monkeypatch.setattr(parsing, "PIECE", 3000)
    left = np.random.default_rng(1).gamma(3, size=1500)
    lcd.fit_censored(left, np.where(left > 4, np.inf, left)).save(tmp_path / "fit.json")
    content = (tmp_path / "fit.json").read_bytes()
    for name, column in json.loads(content)["data"].items():
        assert parsing.parsed(content)["data"][name].tolist() == list(map(float, column))
