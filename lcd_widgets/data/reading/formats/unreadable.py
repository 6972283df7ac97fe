"""Files that hold no table we can read, known by how they begin, and the way out for each."""

from __future__ import annotations

import re
from typing import NamedTuple


class Foreign(NamedTuple):
    start: bytes  # a pattern, which ordinary text must not match
    name: str
    way_out: str


def _by_pandas(reader: str) -> str:
    return f"Save it as CSV, or load it in Python with pandas.{reader} and pass the table."


COPY = "Copy the table into a spreadsheet, or paste its numbers."
EXPORT = "Save the table as CSV or .xlsx in the program that made it."
UNPACK = "Unpack it, and open the table that it holds."
FROM_R = "In R, load it and save the table with write.csv."

FORMATS = [
    Foreign(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01[\x00-\x08]", "a Stata file", _by_pandas("read_stata")),
    Foreign(rb"\$FL[23]@\(#\)|.{0,500}SPSS PORT FILE", "an SPSS file", _by_pandas("read_spss")),
    Foreign(rb"\x00{12}\xc2\xea\x81[\x60\x63]", "a SAS file", _by_pandas("read_sas")),
    Foreign(rb"HEADER RECORD\*{7}LIB|\*\*COMPRESSED\*\*", "a SAS transport file", _by_pandas("read_sas")),
    Foreign(rb"RD[ABX][23]\n[ABX]\n|X\n\x00\x00\x00[\x02\x03]", "an R data file", FROM_R),
    Foreign(rb"A\n[23]\n\d{6}\n(?:131840|197888)\n", "an R data file", FROM_R),  # saved with ascii = TRUE
    Foreign(rb"PAR1[\x00-\x08\x15]", "a Parquet file", _by_pandas("read_parquet")),
    Foreign(rb"ARROW1\x00|FEA1\x00|\xff{4}..\x00\x00", "a Feather or Arrow file", _by_pandas("read_feather")),
    Foreign(rb"MATLAB \d\.\d MAT-file", "a MATLAB file", "In MATLAB, save the table with writetable."),
    Foreign(rb"\x89HDF\r\n", "an HDF5 file", _by_pandas("read_hdf")),
    Foreign(
        rb"CDF[\x01\x02\x05]", "a NetCDF file", "Save the variable as CSV, or pass it as an array in Python."
    ),
    Foreign(rb"\x93NUMPY", "a NumPy file", "Load it in Python with numpy.load and pass the array."),
    Foreign(
        rb"\x80[\x02-\x05]",
        "a Python pickle",
        "Opening one can run code. If you trust it, load it in Python and pass the data, or save them as CSV.",
    ),
    Foreign(rb"SQLite format 3\x00", "an SQLite database", "Export the table as CSV."),
    Foreign(rb"\x00\x01\x00\x00Standard (?:Jet|ACE)", "an Access database", "Export the table as CSV."),
    Foreign(rb"%PDF-\d", "a PDF document", COPY),
    Foreign(rb"\{\\rtf", "an RTF document", COPY),
    Foreign(rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html|table)[\s>]", "an HTML page", COPY),
    Foreign(rb"(?:\xef\xbb\xbf)?\s*<\?xml\s", "an XML file", EXPORT),
    Foreign(
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00{4}|\x00...ftyp(?:hei|avif)",
        "an image",
        "Numbers cannot be read from a picture. Type or paste them, or save the table as CSV.",
    ),
    Foreign(rb"7z\xbc\xaf", "a 7z archive", UNPACK),
    Foreign(rb"Rar!\x1a", "a RAR archive", UNPACK),
    Foreign(rb"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    Foreign(rb".{257}ustar(?:\x00|  \x00)", "a tar archive", UNPACK),
]
PARTS = {  # of documents that are zip archives
    "word/document.xml": ("a Word document", COPY),
    "ppt/presentation.xml": ("a PowerPoint presentation", COPY),
    "xl/workbook.bin": ("a binary Excel workbook (.xlsb)", EXPORT),
    "Index/Document.iwa": ("an Apple Numbers or Pages document", EXPORT),
    "content.xml": ("an OpenDocument text or presentation", COPY),
}
STREAMS = {  # of documents in the container that .xls files use
    "WordDocument": ("a Word document", COPY),
    "PowerPoint Document": ("a PowerPoint presentation", COPY),
}


def refusal(name: str, way_out: str) -> ValueError:
    return ValueError(f"This is {name}, which is not read here. {way_out}")


def refuse_by_start(content: bytes) -> None:
    for start, name, way_out in FORMATS:
        if re.match(start, content[:1000], re.DOTALL):
            raise refusal(name, way_out)


def refuse_by_parts(names: list[str]) -> None:
    for part, (name, way_out) in PARTS.items():
        if part in names:
            raise refusal(name, way_out)


def refuse_by_streams(content: bytes) -> None:
    for stream, (name, way_out) in STREAMS.items():
        if stream.encode("utf-16-le") in content:
            raise refusal(name, way_out)
