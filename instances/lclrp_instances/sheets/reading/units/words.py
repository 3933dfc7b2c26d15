"""The words for units. Pint knows their sizes, but not how planners spell them."""

from typing import NamedTuple


class Measure(NamedTuple):
    """One unit word. `name` is a symbol, a currency, or what is counted."""

    kind: str
    name: str


# The kinds that fuel and electricity are counted in.
ENERGY = ("volume", "energy", "litres or kWh")
# 't', 'ton', 'gal' and 'm' each name several units; the conversion settles which.
_SPELLINGS = {
    "mass": {
        "kg": "kgs kgm kilo kilos kilogram kilograms kilogramme kilogrammes kilogramm 公斤 千克 кг",
        "t": "mt",
        "tonne": "te tne tonnes tonnen tonelada toneladas tonnellata tonnellate 吨 т",
        "ton": "tons tn",
        "g": "gr gram grams gramme grammes gramm 克",
        "lb": "lbs lbr pound pounds",
        "oz": "ounce ounces",
        "kilotonne": "kt kilotonnes",
        "cwt": "hundredweight hundredweights",
    },
    "volume": {
        "l": "lt ltr ltrs litre litres liter liters litro litros litri 升 л",
        "hl": "",
        "ml": "",
        "m3": "cbm cum kubikmeter 立方米 м3",
        "dm3": "",
        "cm3": "",
        "ft3": "cuft cft cf",
        "yd3": "",
        "gal": "gals gallon gallons",
        "pints": "pint",
        "quarts": "quart",
        "floz": "",
        "bushels": "bushel",
        "barrels": "barrel bbl bbls",
    },
    "count": {
        "pallets": "pallet plt plts pal pall palette palettes paletten pale pales palet palets epal"
        " europallet europallets europaletten skid skids bancali 托盘",
        "cases": "case box boxes carton cartons ctn ctns karton kartons caja cajas dozen 箱",
        "parcels": "parcel package packages pkg pkgs colli colis paket pakete",
        "cages": "cage rollcage rollcages rollcontainer rollcontainers",
        "crates": "crate kiste kisten",
        "totes": "tote",
        "kegs": "keg",
        "drums": "drum",
        "bags": "bag sack sacks",
        "ldm": "lademeter",
        "units": "unit pcs piece pieces item items ea each stk stuck stuks unidades unites 件",
    },
    "length": {
        "km": "kms kilometre kilometres kilometer kilometers kilometro kilometros 公里 千米 км",
        "mi": "mile miles meile meilen milla millas 英里",
        "metre": "metres meter meters metro metros metri mtr mtrs 米",
        "m": "",
        "ft": "foot feet",
        "yd": "yds yards",
        "nmi": "",
    },
    "area": {"m2": "sqm qm", "ft2": "sqft sf"},
    "time": {
        "h": "hr hrs hour hours std stunde stunden heure heures hora horas uur ora ore 小时",
        "min": "mins minute minutes minuten minuto minutos minuti 分钟",
        "s": "sec secs second seconds sek sekunden",
    },
    "period": {
        "day": "days tag tage jour jours dia dias dag giorno 天 日",
        "calendar day": "calendarday",
        "week": "weeks wk woche semaine semana settimana 周",
        "fortnight": "",
        "month": "months mo mth mnth monat mois mes maand mese 月",
        "quarter": "qtr quartal trimestre",
        "year": "years yr yrs annum jahr annee ano anno jaar 年",
    },
    "energy": {"kWh": "kwh 千瓦时", "Wh": "wh", "MWh": "mwh", "MJ": "mj", "GJ": "gj"},
    "angle": {"degrees": "deg degree grad degres grados °"},
    "share": {"%": "percent pct"},
    "money": {
        "GBP": "£ sterling",
        "EUR": "€ euro euros",
        "INR": "₹ rupee rupees",
        "CNY": "rmb yuan 元",
        "JPY": "yen 円",
        "PLN": "zł zloty",
        "CZK": "kc",
        "KRW": "₩",
        "RUB": "₽",
        "TRY": "₺",
        "$": "dollar dollars",
        "¥": "",
        "kr": "",
        **dict.fromkeys(
            """USD CAD AUD NZD SGD HKD MXN BRL ARS CLP COP TWD CHF SEK NOK DKK ISK HUF RON BGN UAH
            ZAR NGN KES EGP AED SAR QAR ILS THB IDR MYR PHP VND PKR BDT""".split(),  # noqa: SIM905
            "",
        ),
    },
}
MEASURES = {
    word: Measure(kind, name)
    for kind, names in _SPELLINGS.items()
    for name, others in names.items()
    for word in (name.lower(), *others.split())
}


def squared_speed(length: str, time: str) -> Measure:
    return Measure("speed squared", f"({length}/{time})^2")


_SPEEDS = [(length, time) for length in _SPELLINGS["length"] for time in _SPELLINGS["time"]]
SQUARED_SPEEDS = {squared_speed(*speed).name: speed for speed in _SPEEDS}
# The parser joins such a unit into one word.
MEASURES |= {f"{length}by{time}squared": squared_speed(length, time) for length, time in _SPEEDS}
# Words that are units only after 'per'.
DIVISORS = {
    word: Measure(kind, name)
    for kind, name, words in (
        ("period", "day", "d j"),
        ("period", "week", "w"),
        ("period", "year", "a an y"),
        ("energy", "kWh", "度"),
        ("route", "route", "route trip tour run vehicle truck lorry van load shift fahrzeug 车"),
        ("site", "site", "site depot warehouse customer location"),
        ("stop", "stop", "stop drop visit delivery order call consignment shipment stopp sendung"),
        ("length", "distance", "distance"),
        ("charge", "charge", "charge tank"),
    )
    for word in words.split()
}
PER = frozenset(("/", "per", "pro", "par", "por", "je", "每"))
ADVERBS = {
    word: Measure(kind, name)
    for kind, name, words in (
        ("time", "h", "hourly horaire"),
        ("period", "day", "daily taglich tages journalier quotidien diario diaria giornaliero"),
        ("period", "week", "weekly pw wochentlich wochen hebdomadaire semanal settimanale"),
        ("period", "fortnight", "fortnightly"),
        (
            "period",
            "month",
            "monthly pcm monatlich mtl monats mensuel mensuelle mensual mensal mensile",
        ),
        ("period", "quarter", "quarterly"),
        (
            "period",
            "year",
            "annual annually annualised annualized yearly jahrlich jahres annuel annuelle anual"
            " annuo annuale jaarlijks",
        ),
    )
    for word in words.split()
}
MULTIPLES = {
    word: multiple
    for multiple, words in (
        (100.0, "100"),
        (1e3, "k 000 1000 thousand thousands tsd tausend milliers 千"),
        (1e4, "10000 万"),
        (1e5, "lakh lakhs"),
        (1e7, "crore crores"),
        (1e6, "1000000 million millions mio mn"),
    )
    for word in words.split()
}
# A hundredth of a currency. The one-letter words count only where a unit is expected.
SMALL_CHANGE = dict.fromkeys(("p", "pence"), "GBP") | dict.fromkeys(
    ("c", "ct", "cts", "cent", "cents", "¢"), "cents"
)
# What tells one gallon or ton from another.
VARIANTS = {
    "gal": {"us": "US gal", "usa": "US gal"}
    | dict.fromkeys(("uk", "imp", "imperial", "british"), "imp gal"),
    "ton": dict.fromkeys(("us", "usa", "short"), "short ton")
    | dict.fromkeys(("uk", "imp", "imperial", "long"), "long ton")
    | dict.fromkeys(("metric", "tonne"), "tonne"),
}
VARIANTS["t"] = VARIANTS["ton"]
# These too differ by country. Where the workbook does not say which, that is a warning.
REGIONAL = ("pints", "quarts", "floz", "bushels", "barrels", "cwt")
VARIANTS |= {
    name: {word: gallon.replace("gal", name) for word, gallon in VARIANTS["gal"].items()}
    for name in REGIONAL
}
VARIANTS["barrels"] |= {"oil": "oil barrels", "beer": "US beer barrels"}
VARIANTS["cwt"] |= {"short": "US cwt", "long": "imp cwt"}
# Words beside a unit that do not change it.
REMARKS = frozenset(
    """co2 x in en of or a the net gross total max maximum avg average mean approx est estimated ex
    excl incl vat working work operating calendar spaces space positions places slots no number qty
    count handled driven diesel fuel petrol electricity empty full laden unladen loaded decimal wgs
    wgs84 utm bng osgb optional equivalent eq e metric us uk wtw ttw own netto brutto forecast
    actual plan planned budget peak base new old all only usable legal nominal rated today data per
    mon tue wed thu fri sat sun jan feb mar apr may jun june jul july aug sep sept oct nov dec q
    """.split()  # noqa: SIM905
)
# Signs that several currencies share.
CURRENCY_FAMILIES = {
    "$": {"USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN", "BRL", "ARS", "CLP", "COP", "TWD"},
    "¥": {"JPY", "CNY"},
    "kr": {"SEK", "NOK", "DKK", "ISK"},
}
PERIODS_IN_A_YEAR = {
    "calendar day": 365,
    "week": 52,
    "fortnight": 26,
    "month": 12,
    "quarter": 4,
    "year": 1,
}
