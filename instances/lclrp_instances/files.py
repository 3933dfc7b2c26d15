"""Reading text however it was saved, and writing files whole or not at all."""

import codecs
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from lclrp_instances import notes
from lclrp_instances.codes import Assumed
from lclrp_instances.errors import InputError

LARGEST_FILE_BYTES = 500 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(path)):
            raise
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None


def check_size(size: int, limit: int = LARGEST_FILE_BYTES) -> None:
    if size > limit:
        raise InputError(f"{size / 2**20:,.0f} MB is more than the limit of {limit // 2**20} MB")


def _warn(message: str) -> None:
    notes.warn(Assumed.ENCODING, message)


def read_text(path: Path, encoding: str | None = None, warn: Callable[[str], None] = _warn) -> str:
    """The file's text, with Unix line ends and without DOS's end-of-file mark."""
    with naming(path):
        check_size(path.stat().st_size)
        data = path.read_bytes()
        marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
        chosen = marked or encoding or _unmarked_encoding(data, path, warn)
        try:
            text = data.decode(chosen)
        except LookupError:
            raise InputError(f"unknown encoding '{chosen}'") from None
        except UnicodeDecodeError as error:
            raise InputError(f"byte {error.start} is not valid {chosen}") from None
        if "\0" in text:
            raise InputError("this is not a text file")
        return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def _unmarked_encoding(data: bytes, path: Path, warn: Callable[[str], None]) -> str:
    if 4 * data[1:200:2].count(0) > len(data[:200]):
        return "utf-16-le"
    if 4 * data[0:200:2].count(0) > len(data[:200]):
        return "utf-16-be"
    if b"\0" in data or _decodes(data, "utf-8"):
        return "utf-8"
    # UTF-8 with a stray byte is better refused than read as another code page.
    text = data.decode(errors="replace")
    if 3 * text.count("\ufffd") < len(text) - len(text.encode("ascii", "ignore")):
        return "utf-8"
    guess = _code_page(data)
    remedy = "if names look wrong, save it as UTF-8 or give --encoding"
    warn(f"{path} is not Unicode and was read as {guess}; {remedy}")
    return guess


def _code_page(data: bytes) -> str:
    # A few accents among figures are too little for a statistical guess, and the two most common
    # cases are plain to see: Western accents stand alone, Chinese comes in pairs of high bytes.
    pattern = data.translate(b"." * 128 + b"H" * 128)
    if b"HHH" not in pattern and b".H." in b"." + pattern + b"." and _decodes(data, "cp1252"):
        return "cp1252"
    # Russian words are mostly small letters, whose bytes would start only rare Chinese characters.
    high = data.translate(None, bytes(range(128)))
    if 3 * sum(byte >= 0xE0 for byte in high) > 2 * len(high) and _decodes(data, "cp1251"):
        return "cp1251"
    if _decodes(data, "gb2312"):
        return "gb18030"
    from charset_normalizer import from_bytes

    likely = ["gb18030", "cp950", "cp1252", "cp1250", "cp1251", "cp932", "cp949"]
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
    match = from_bytes(lines, cp_isolation=likely, threshold=1.0).best()
    if match is None:
        raise InputError("cannot tell the text encoding; save it as UTF-8 or give --encoding")
    return match.encoding


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def check_writable(path: Path) -> None:
    """Refuse now what `replacing` would refuse after the work is done."""
    with naming(path):
        if path.is_dir():
            raise InputError("cannot be written: it is a folder")
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            raise InputError("cannot be written: it is read-only or not a regular file")
        if not path.parent.is_dir():
            raise InputError(f"cannot be written: there is no folder '{path.parent}'")
        try:
            # Not by `tempfile`, which on Windows takes a refusal for a clash of names, for hours.
            probe = _scratch_beside(path)
            probe.touch(exist_ok=False)
            probe.unlink()
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}") from None


def _scratch_beside(path: Path) -> Path:
    return path.resolve().with_name(f".{secrets.token_hex(6)}{path.suffix}")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path to write, which then takes the place of `path` in one step."""
    check_writable(path)
    target, scratch = path.resolve(), _scratch_beside(path)
    with naming(path):
        try:
            yield scratch
            with scratch.open("r+b") as written:
                os.fsync(written.fileno())
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())
