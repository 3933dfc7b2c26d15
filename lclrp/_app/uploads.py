"""Which files the app takes, and under which names."""

import io
import re
import unicodedata
import zipfile
import zlib
from pathlib import PurePosixPath

from lclrp import InputError

MOST_BYTES = 100 * 2**20
MOST_UNZIPPED_BYTES = 500 * 2**20
MOST_FILES = 30
SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".txt")
_MOST_PARTS = 5000
_LONGEST_STEM = 50


def safe_name(given: str) -> str:
    """With no folder, and nothing that a file system or a terminal takes for more than text."""
    last = PurePosixPath(unicodedata.normalize("NFC", given).replace("\\", "/")).name
    name = PurePosixPath(re.sub(r'[<>:"|?*]', "_", "".join(filter(str.isprintable, last))))
    if name.suffix.lower() not in SUFFIXES:
        kinds = ", ".join(SUFFIXES)
        raise InputError(f"{name}: is no workbook or CSV file; save it as one of {kinds}")
    return (name.stem.lstrip(".~ ")[:_LONGEST_STEM] or "table") + name.suffix


def sheet_titles(data: bytes) -> list[str]:
    """Empty unless it is an `.xlsx` workbook that `check_zipped` has passed. No sheet is read."""
    try:
        listing = zipfile.ZipFile(io.BytesIO(data)).read("xl/workbook.xml")
    except (zipfile.BadZipFile, KeyError):
        return []
    return re.findall(r'<sheet [^<>]*?name="([^"]*)"', listing.decode(errors="replace"))


def check_zipped(name: str, data: bytes) -> None:
    """A small workbook can unpack to more than the machine's memory."""
    if not (data.startswith(b"PK\x03\x04") or zipfile.is_zipfile(io.BytesIO(data))):
        return
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = archive.infolist()
            if len(parts) > _MOST_PARTS or sum(p.file_size for p in parts) > MOST_UNZIPPED_BYTES:
                most = MOST_UNZIPPED_BYTES // 2**20
                raise InputError(f"{name}: unpacks to more than the limit of {most} MB")
            # A part that understates its size fails its checksum.
            if archive.testzip() is None:
                return
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
        pass
    raise InputError(f"{name}: is damaged, or locked with a password; save it anew")
