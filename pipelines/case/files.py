"""Files as people save and name them."""

import codecs
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pipelines.errors import BadKey, CaseError

MOST_BYTES = 20_000_000
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path) -> str:
    return decoded(read_bytes(path), path)


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise CaseError(f"{path}: {'this is not a file' if path.exists() else 'there is no such file'}")
        if path.stat().st_size > MOST_BYTES:
            raise CaseError(
                f"{path}: the file is larger than the limit of {MOST_BYTES // 10**6} MB; "
                "put a large outline in geometry.dxf"
            )
        return path.read_bytes()
    except OSError as error:
        raise CaseError(f"{path}: {error.strerror}") from error


def decoded(data: bytes, path: Path | str) -> str:
    """UTF-8, UTF-16 or UTF-32 with or without a mark, or else the Western Windows code page; with any line ends."""
    marked = [name for mark, name in MARKS if data.startswith(mark)][:1]
    if not marked and b"\0" in data:
        marked = ["utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"]
    for encoding in marked or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and (line := _stray_line(data)):
            raise CaseError(f"{path}: the file is UTF-8, but line {line} has a byte that is not; type that line again")
        if encoding == "cp1252" and re.search(
            r"[\x80-\U0010ffff]{4}", text
        ):  # no Western word has four accents in a row
            break
        return re.sub(r"\r+\n|\r", "\n", text).replace("\ufeff", "").rstrip("\x1a")
    raise CaseError(f"{path}: this is not UTF-8, UTF-16 or Western Windows text; save it as UTF-8")


def _stray_line(data: bytes) -> int:
    """Where the first bad byte is, in a file that has proper UTF-8 letters too; else 0.

    An accented capital before a sign such as » is valid UTF-8 by chance, so only the usual lead bytes count.
    """
    text = data.decode("utf-8", "surrogateescape")
    stray = re.search("[\udc80-\udcff]", text)
    proper = re.search("[\xa0-\u017f\u0391-\u052f\u2000-\u23ff\u3000-\ud7ff\ufeff]", text)
    return text.count("\n", 0, stray.start()) + 1 if stray and proper else 0


def beside(folder: Path, name: str, key: str) -> Path:
    """A file that a case names, relative to the case's own folder."""
    for path in (folder / name, folder / name.replace("\\", "/")):
        try:
            if path.is_file():
                return path
        except OSError:
            continue
    raise BadKey(key, f"there is no file {folder / name}")


def named_files(data: Mapping[str, Any]) -> list[str]:
    """The files that the tables of a case name, as they are written there."""
    rows = [row for table in data.values() for row in (table if isinstance(table, list) else [table])]
    return [str(row[key]) for row in rows if isinstance(row, dict) for key in ("dxf", "field", "csv") if key in row]
