"""The unit in a heading or a cell: `(kg)`, `[tonnes]`, `, kg`, `per mile`, `$/mi`, `p.a.`."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from lclrp_instances.sheets.reading.units import words
from lclrp_instances.sheets.reading.units.words import Measure
from lclrp_instances.units import kind_of

_DOLLARS = {"c": "cad", "a": "aud", "n": "nzd", "h": "hkd", "r": "brl"}
_SIGN = r"[$€£¥₹]|\b(?:eur|gbp|usd|chf)\b"
_NOT_IN_PENCE = (
    "d|day|w|wk|week|mo|mth|month|qtr|quarter|y|yr|year|annum|h|hr|hour"
    "|t|ton|tonne|pallet|route|trip|shift|load|vehicle"
)
# Spellings of several words, or of none, in the order in which they are rewritten.
_PHRASES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"co ?2(?: ?-?(?:eq|e)\b)?", " co2 "),
        (r"\bp\. ?a\b\.?|\bp/a\b|\bpa\b", " per year "),
        # 'p/' is short for 'per' beside a currency, and before what nobody prices in pence.
        (rf"({_SIGN})[ )(]*p ?/ ?(?!m\b)", r"\1 per "),
        (rf"\bp ?/ ?(?=(?:{_NOT_IN_PENCE})s?\b)", " per "),
        (r"\b(rent|rental|lease)\b(.*)\bp/m\b", r"\1\2 per month "),
        (r"\bp\. ?m\b\.?|\bpm\b", " per month "),
        (r"\bp\.([dw])\b\.?", r" per \1 "),
        (r"\ban? (?=day|week|month|year|hour|mile|km|litre|liter|gallon|tonne)", " per "),
        (
            r"(?<=[a-z])per(?=km|mile|h|min|day|week|month|year|lit|kwh|gal|ton|kg|pal|route)",
            " per ",
        ),
        (r"(?<=[a-z]{3})(kgs?|km|lbs)\b", r" \1"),
        (r"\b(jahres|monats|wochen|tages)(?=[a-z]{4})", r"\1 "),
        (r"\b(jahrlich|monatlich|wochentlich|taglich)e[rsn]?\b", r"\1"),
        (r"\b(us|uk|imp)(?=gal|mpg)|\bu\.s\.", lambda found: f"{found[1] or 'us'} "),
        (r"\bmpg(?=us\b|uk\b|\b)", " mi per gal "),
        (r"\bmph\b", " mi per h "),
        (r"\b(?:kph|kmh|kmph)\b", " km per h "),
        (r"\b(?:kmpl|kpl)\b", " km per l "),
        (r"\bpp([lm])\b", lambda found: f" pence per {'l' if found[1] == 'l' else 'mi'} "),
        (r"\b(?:half|semi)[ -]?(?:year|annual)(?:ly)?", " per 6 months "),
        (r"\b(\d+|four)[ -](week|month)ly", lambda m: f" per {m[1].replace('four', '4')} {m[2]} "),
        (r"\bx ?(?=1[,. ]?000\b)", " "),
        (r"\bbi-?(?=annual|week|month)", " per bi"),
        (r"\bfy ?\d\d(?:\d\d)?(?:[/-]\d+)?", " per year "),
        (r"\btonnage\b", " weight t "),
        (r"\b(?:fluid|fl\.?) ?(?:ounces?|oz)\b", " floz "),
        (r"\bcalendar day", "calendarday"),
        (r"\bnautical miles?", "nmi"),
        (r"\bloading met(?:re|er)s?", "ldm"),
        (r"\broll (?=cage|container)", "roll"),
        (r"\beur(?:o ?|[ -])(?=pal+et)", ""),
        (r"\bpounds? sterling", "gbp"),
        (r"\beuro ?cents?\b", "cent eur"),
        (r"\b(?:cubic|cu\.?) ?(?:met(?:re|er)s?|m)\b|\bm\^3", " m3 "),
        (r"\b(?:cubic|cu\.?) ?(?:f[eo]+t|ft)\b|\bft\^3", " ft3 "),
        (r"\b(?:cubic|cu\.?) ?(?:yards?|yd)\b", " yd3 "),
        (r"\b(?:square|sq\.?) ?(?:met(?:re|er)s?|m)\b|\bm\^2", " m2 "),
        (r"\b(?:square|sq\.?) ?(?:f[eo]+t|ft)\b", " ft2 "),
        (r"\bus ?(?:\$|dollars?)", " usd "),
        (r"\b(ca?|au?|nz|hk|r)\$", lambda found: f" {_DOLLARS[found[1][0]]} "),
        (r"\b[kt](eur|usd|gbp|chf|sek|nok|dkk)\b", r" k \1 "),
        (r"\bm(eur|usd|gbp|chf|sek|nok|dkk)\b", r" million \1 "),
        (r"\bt€", " k € "),
        (rf"({_SIGN}) ?mm?\b", r"\1 million "),
        (rf"(?<![/\w])(?<!per )m ?({_SIGN})", r" million \1"),
        (r"(?<=\d)[,.' ](?=000)", ""),
        (r"000'?s\b", "000"),
        (r"百公里", " per 100 km "),
    )
]
_IDEOGRAPHS = "|".join(
    sorted(
        (w for w in (*words.MEASURES, *words.MULTIPLES, *words.PER) if "\u4e00" <= w <= "\u9fff"),
        key=len,
        reverse=True,
    )
)
_TOKEN = re.compile(
    rf"co2|wgs84|(?:[cd]?m|ft|yd|м)[23]\b|{_IDEOGRAPHS}|(?:(?!{_IDEOGRAPHS})[^\W\d_])+|\d+"
    r"|[/%°$€£¥₹₩₽₺¢]"
)
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}")
# Signs with which someone marks a value as unsure, or as a bound.
DOUBT = re.compile(r"[?+*<>~≈≤≥±]")
_SQUARED = re.compile(
    r"(?:\(([a-z]+) ?(?:/|per) ?([a-z]+)\)|(\()?\b(mph|kph|kmh)(?(3)\))|\b([a-z]+)/([a-z]+)(?= sq))"
    r" ?(?:\^?2|squared)\b"
)
_FUEL_KINDS = {*words.ENERGY}
_EITHER = Measure("litres or kWh", "l or kWh")
_LONGEST = 200
_MULTIPLE_WORDS = {1e3: "thousand", 1e5: "lakh", 1e6: "million", 1e7: "crore"}


@dataclass(frozen=True)
class Unit:
    """`multiple` times `top`, for `per_multiple` times each of `per`.

    `unknown` has the words in brackets that are no unit, and `fault` says why it cannot be used.
    """

    top: Measure | None = None
    per: tuple[Measure, ...] = ()
    multiple: float = 1.0
    per_multiple: float = 1.0
    unknown: tuple[str, ...] = ()
    fault: str | None = None

    def __bool__(self) -> bool:
        return bool(self.top or self.per or self.multiple != 1)

    def __str__(self) -> str:
        top = [self.top.name] if self.top else []
        if self.multiple == 0.01:
            top = ["pence"] if top == ["GBP"] else [*dict.fromkeys([*top, "cents"])]
        elif self.multiple != 1:
            top.insert(0, _MULTIPLE_WORDS.get(self.multiple, f"x {self.multiple:.10g}"))
        count = f"{self.per_multiple:,.10g} " if self.per_multiple != 1 else ""
        per = [f"per {count * (at == 0)}{m.name}" for at, m in enumerate(self.per)]
        return " ".join(top + per)

    def divisor(self, *kinds: str) -> Measure | None:
        return next((measure for measure in self.per if measure.kind in kinds), None)

    def over(self, other: "Unit") -> "Unit":
        """This unit, with what it leaves open taken from `other`, as a cell's from its heading."""
        kinds = {measure.kind for measure in self.per}
        of_fuel = _FUEL_KINDS if kinds & _FUEL_KINDS else set()
        if kinds & {"mass", "volume", "count"}:
            kinds |= {"mass", "volume", "count"}
        kept = tuple(measure for measure in other.per if measure.kind not in kinds | of_fuel)
        # £120 under 'Rent (£k)' is still in thousands, but £1.45 under 'p/l' is not in pence.
        money = self.top is not None and self.top.kind == "money" and other.multiple > 1
        inherits = self.multiple == 1 and (self.top in (None, other.top) or money)
        inherits = inherits and not (self.top and other.multiple < 1)
        return Unit(
            self.top or other.top,
            self.per + kept,
            other.multiple if inherits else self.multiple,
            self.per_multiple * (other.per_multiple if kept else 1.0),
            self.unknown + other.unknown,
            self.fault or other.fault,
        )


def folded(text: str) -> str:
    """In small letters without accents, and with `WeightKg` and `weight_kg` as two words."""
    text = unicodedata.normalize("NFKD", text[:_LONGEST].replace("\u2019", "'"))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", text).casefold()


def _as_one_word(found: re.Match[str]) -> str:
    """For the square of a speed, whose brackets are not those of a heading."""
    short = {"mph": ("mi", "h"), "kph": ("km", "h"), "kmh": ("km", "h")}.get(found[4])
    parts = short or (found[1] or found[5], found[2] or found[6])
    length, time = (words.MEASURES[part].name if part in words.MEASURES else "" for part in parts)
    return f" {word} " if (word := f"{length}by{time}squared") in words.MEASURES else found[0]


def _tokens(text: str) -> list[str]:
    text = _SQUARED.sub(_as_one_word, text)
    for pattern, replacement in _PHRASES:
        text = pattern.sub(replacement, text)
    return _TOKEN.findall(text)


@lru_cache(maxsize=4096)
def split_heading(heading: str, ask_pint: bool = False) -> tuple[tuple[str, ...], Unit]:
    """The words of a heading that name it, and its unit."""
    text, bracketed = _SQUARED.sub(_as_one_word, folded(heading)), []
    for _ in range(2):
        bracketed += ["".join(groups) for groups in _BRACKETS.findall(text)]
        text = _BRACKETS.sub(" ", text)
    outside, inside = _tokens(text), _tokens(" ; ".join(reversed(bracketed)))
    context = frozenset(outside + inside)
    named, name = _read(outside, context, expected=False, ask_pint=False)
    stated, rest = _read(inside, context, expected=True, ask_pint=ask_pint)
    unknown = tuple(word for word in rest if word not in words.REMARKS and not is_year(word))
    return tuple(name), replace(_joined(named, stated), unknown=unknown)


def is_year(word: str) -> bool:
    return word.isdecimal() and 1990 < int(word) < 2100


def bracketed_unit(heading: str) -> Unit:
    return split_heading(f"({' '.join(''.join(g) for g in _BRACKETS.findall(heading))})")[1]


def bracketed_words(heading: str) -> list[str]:
    return _tokens(" ".join("".join(groups) for groups in _BRACKETS.findall(folded(heading))))


@lru_cache(maxsize=4096)
def unit_of(text: str, ask_pint: bool = False) -> Unit | None:
    """The unit that this text is, or None if it holds anything else."""
    tokens = _tokens(folded(text))
    found, rest = _read(tokens, frozenset(tokens), expected=True, ask_pint=ask_pint)
    return found if found and not found.fault and words.REMARKS.issuperset(rest) else None


@lru_cache(maxsize=4096)
def remarks_beside(unit: str) -> str:
    """The words and signs that stand with a cell's unit, and are no part of it."""
    tokens = _tokens(folded(unit))
    rest = _read(tokens, frozenset(tokens), expected=True, ask_pint=True)[1]
    remarks = [word for word in rest if word not in ("co2", "of", "in", "a", "or", "e", "eq")]
    return " ".join(remarks + DOUBT.findall(unit))


def _joined(named: Unit, stated: Unit) -> Unit:
    """The unit of a heading with units both outside and inside its brackets."""
    both = _arranged(
        [top for top in (stated.top, named.top) if top], [*stated.per, *named.per], False
    )
    return replace(
        both,
        multiple=stated.multiple if stated.multiple != 1 else named.multiple,
        per_multiple=stated.per_multiple if stated.per_multiple != 1 else named.per_multiple,
        fault=stated.fault or named.fault or both.fault,
    )


def _read(
    tokens: list[str], context: frozenset[str], expected: bool, ask_pint: bool
) -> tuple[Unit, list[str]]:
    """The unit among these words, and the words left. In brackets, a unit is `expected`."""
    tops: list[Measure] = []
    per: list[Measure] = []
    rest: list[str] = []
    multiple, per_multiple, dividing, fault = 1.0, 1.0, False, None
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        measure = words.MEASURES.get(token) or (words.DIVISORS.get(token) if dividing else None)
        if measure is None and ask_pint and len(token) > 3 and token not in words.REMARKS:
            measure = Measure(kind, token) if (kind := kind_of(token)) else None
        if token in words.PER:
            dividing = True
        elif token in words.ADVERBS and measure is None:
            per.append(words.ADVERBS[token])
            dividing = False
        elif _counts_a_divisor(token, following, dividing, bool(tops)):
            # '7 day average' and 'per year, 5 year lease' count something else.
            if not dividing and (per or context & {"avg", "average", "mean", "rolling"}):
                fault = f"'{token} {following}' may or may not be what it is for"
            per_multiple, dividing = per_multiple * int(token), True
        elif token in words.MULTIPLES and dividing:
            per_multiple *= words.MULTIPLES[token]
        elif token in words.MULTIPLES:
            multiple *= words.MULTIPLES[token]
        elif token in words.SMALL_CHANGE and (expected or following in words.PER or token[2:]):
            tops.append(Measure("money", words.SMALL_CHANGE[token]))
            multiple /= 100
        elif measure is not None:
            (per if dividing or measure.kind == "period" else tops).append(
                _variant(measure, context)
            )
            dividing = False
        elif not _is_variant(token, context):
            rest.append(token)
            if dividing and token not in words.REMARKS:
                fault, dividing = f"'per {token}' is no unit that lclrp knows", False
    found = _arranged(tops, per, "or" in tokens)
    found = replace(found, multiple=multiple, per_multiple=per_multiple, fault=fault or found.fault)
    return found, rest


def _counts_a_divisor(token: str, following: str, dividing: bool, has_top: bool) -> bool:
    """As in `per 4 weeks`, `12 months` or `l 100km`."""
    if not token.isdecimal() or not int(token) or is_year(token):
        return False
    kind = words.MEASURES[following].kind if following in words.MEASURES else None
    return dividing or kind == "period" or (kind == "length" and has_top)


def _variant(measure: Measure, context: frozenset[str]) -> Measure:
    names = {name for word, name in words.VARIANTS.get(measure.name, {}).items() if word in context}
    if len(names) > 1:
        # A British barrel is one of beer.
        names.discard("US beer barrels" if "imp barrels" in names else "US barrels")
    return measure._replace(name=names.pop()) if len(names) == 1 else measure


def _is_variant(token: str, context: frozenset[str]) -> bool:
    present = {words.MEASURES[word].name for word in context if word in words.MEASURES}
    present |= {"ton"} if "tonne" in present else set()
    return any(token in words.VARIANTS.get(name, ()) for name in present)


def _arranged(tops: list[Measure], per: list[Measure], either: bool) -> Unit:
    """Of several units side by side, as in `eur_km` or `kg_pallet`, the later ones divide."""
    tops = sorted(dict.fromkeys(tops), key=lambda measure: measure.kind != "money")
    if either and {measure.name for measure in tops} == {"l", "kWh"}:
        tops = [_EITHER]
    elif either and {measure.name for measure in (*tops, *per)} >= {"l", "kWh"}:
        tops, per = ([m for m in side if m.name not in ("l", "kWh")] for side in (tops, per))
        per.append(_EITHER)
    by_kind: dict[tuple[bool, str], Measure] = {}
    fault = None
    for measure, on_top in [
        *((m, m.kind == tops[0].kind) for m in tops),
        *((m, False) for m in per),
    ]:
        # Nothing is for both a litre and a kWh.
        kind = "volume" if measure.kind in _FUEL_KINDS and not on_top else measure.kind
        first = by_kind.setdefault((on_top, kind), measure)
        if _is_vaguer(first, measure):
            by_kind[on_top, kind] = measure
        elif first != measure and not _is_vaguer(measure, first):
            fault = f"it names both {first.name} and {measure.name}"
    return Unit(
        by_kind[True, tops[0].kind] if tops else None,
        tuple(measure for (on_top, _), measure in by_kind.items() if not on_top),
        fault=fault,
    )


def _is_vaguer(one: Measure, other: Measure) -> bool:
    return (
        one.name in ("units", "cents", "distance")
        or other.name in words.CURRENCY_FAMILIES.get(one.name, ())
        or other.name in words.VARIANTS.get(one.name, {}).values()
        or (one.name, other.name) in (("m", "metre"), ("ton", "t"))
    )
