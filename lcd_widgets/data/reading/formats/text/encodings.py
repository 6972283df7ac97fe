"""From bytes to text."""

from __future__ import annotations

import codecs
import re

from ...table import quoted

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp932",
    "gb18030",
    "cp949",
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with plain line ends."""
    encoding = encoding or _detect(content, notes)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise ValueError(f"There is no encoding {quoted(encoding)}. Try utf-8, utf-16 or cp1252.") from None
    except UnicodeError:
        raise ValueError(
            f"This is not text in {encoding}: it is damaged, or in another encoding or format."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if _CONTROL.search(text, 0, 100_000) or "\x00" in text:
        raise ValueError("This is neither text nor an Excel workbook. Save the data as CSV or .xlsx.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\u2028", "\n")


def _detect(content: bytes, notes: list[str]) -> str:
    for mark, name in MARKS.items():
        if content.startswith(mark):
            return name
    head = content[:4000]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return name
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as problem:
        start = content.rfind(b"\n", 0, problem.start) + 1
    else:
        return "utf-8"
    from charset_normalizer import from_bytes

    # Digits say nothing about a code page, so only the other lines are judged. Western wins a near tie.
    lines = [line for line in content[start : start + 200_000].splitlines() if not line.isascii()]
    matches = list(from_bytes(b"\n".join(lines[:200]), cp_isolation=CODE_PAGES, threshold=1.0))
    western = [match for match in matches if "cp1252" in match.could_be_from_charset]
    sparse = not re.search(rb"[\x80-\xff]{4}", b"\n".join(lines[:200]))
    if western and (sparse or western[0].chaos <= matches[0].chaos):
        name = "cp1252"
    else:
        name = matches[0].encoding if matches else "latin-1"
    notes.append(f"The text is not UTF-8, and is read as {name}; choose the encoding if names look wrong.")
    return name
