"""Figures and lists in words, the same in messages, the terminal and reports."""

import math
from collections.abc import Sequence

OSM_CREDIT = "\N{COPYRIGHT SIGN} OpenStreetMap contributors"


def is_from_osm(road_map: str | None) -> bool:
    """Whether its roads need that credit. A user's graph may have another source."""
    return road_map is not None and not road_map.startswith("graph-")


def figure(value: float | None) -> str:
    """Two decimals, or more where those would hide a small number."""
    if value is None:
        return "-"
    return f"{value:,.2f}" if abs(value) >= 1 or value == 0 else f"{value:.4g}"


def amount(value: float | None) -> str:
    return "-" if value is None else figure(value).removesuffix(".00")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def in_words(names: Sequence[str], most: int = 8) -> str:
    """Such as `a, b and c`."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentences(*parts: str) -> str:
    """Those that are not empty, as one paragraph."""
    return " ".join(filter(None, parts))


def rounded_down(value: float) -> str:
    """To the digits that are shown, so that a claim of `at least` stays true."""
    scale = 100 if abs(value) >= 1 or not value else 10 ** (3 - math.floor(math.log10(abs(value))))
    return figure(math.floor(value * scale + 1e-6) / scale) if scale < 1e300 else "0.00"


def rounded_up(share: float) -> str:
    """As a percentage, so that a claim of `at most` stays true."""
    return f"{math.ceil(share * 1e4) / 100:.2f}%"


def printable(text: object) -> str:
    """With the control characters that could steer a terminal spelt out."""
    return "".join(
        c if c.isprintable() or c in "\n\xa0\u3000" else c.encode("unicode_escape").decode()
        for c in str(text)
    )
