"""What a single cell holds: a number, a stamp, a name, a unit or a mark for a missing value."""

import re
import unicodedata

MISSING = frozenset(
    "|-|--|---|----|–|—|?|*|.|na|n/a|n.a.|nan|-nan|null|none|nd|n/d|s/d|k.a.|#n/a|#nv|#n/d|missing".split("|")
)
_MONTHS = (
    "january enero januar jänner janvier", "february febrero februar février", "march marzo märz mrz mars",
    "april abril avril", "may mayo mai", "june junio juni juin", "july julio juli juillet",
    "august agosto août", "september septiembre setiembre septembre", "october octubre oktober octobre",
    "november noviembre novembre", "december diciembre dezember décembre",
)  # fmt: skip
_NUMBER = re.compile(r"[-+−(]?(\d[\d.,'’\s]*|[.,]\d+)([eEdD][-+]?\d+)?[-)]?\s*%?")
_STAMP = re.compile(r"\d{1,2}:\d\d(?!\d{3})|\d{1,4}([-/.])\d{1,2}\1\d|\d{1,2}/\d{1,2}\b|\d{8}[:T_ ]\d{4}")
_BRACKETS = re.compile(r"(.*?)[\s_]*(?:\[([^\[\]]*)\]|\(([^()]*(?:\([^()]*\))?)\)|\s(?:in|en|/)\s(\S+))\s*")
_UNITS = {
    "degC": "c °c ºc degc celsius ℃ gradc degreesc", "degF": "f °f ºf degf fahrenheit", "K": "k kelvin",
    "%": "% percent pct", "deg": "° deg degrees grad", "W": "w watt", "kW": "kw", "Wh": "wh", "kWh": "kwh",
    "J": "j", "kJ": "kj", "MJ": "mj", "kJ/h": "kj/h kj/hr", "Btu/h": "btu/h btu/hr",
    "W/m2": "w/m2 wm-2 w/qm", "kW/m2": "kw/m2", "Wh/m2": "wh/m2 whm-2", "kWh/m2": "kwh/m2",
    "J/m2": "j/m2 jm-2",
    "kJ/m2": "kj/m2", "MJ/m2": "mj/m2 mjm-2", "J/cm2": "j/cm2", "kJ/(h m2)": "kj/hm2 kj/hrm2 kj/m2h",
    "m/s": "m/s ms-1 meters/second", "km/h": "km/h kph", "mph": "mph", "knot": "kn kt knots",
    "Pa": "pa", "hPa": "hpa mbar mb", "kPa": "kpa", "bar": "bar", "inHg": "inhg", "mmHg": "mmhg",
    "kg/s": "kg/s", "kg/min": "kg/min", "kg/h": "kg/h kg/hr", "L/s": "l/s", "L/min": "l/min lpm",
    "L/h": "l/h l/hr", "m3/s": "m3/s", "m3/h": "m3/h", "gal/min": "gpm gal/min", "kg": "kg", "L": "l",
    "m3": "m3", "V": "v", "s": "s sec seconds", "min": "min minutes", "h": "h hr hours", "d": "d days",
}  # fmt: skip
_UNIT_OF = {spelling: unit for unit, spellings in _UNITS.items() for spelling in spellings.split()}
_NOT_NAMES = re.compile(r"ts|rn|avg|smp|max|tot|std|a|1|utc|units?|[-–]|[-ymdhsjt:/.]{5,}|[\[(].*[\])]")


def plain(name: str) -> str:
    """A name without case, accents, quotes or differences in spacing."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    kept = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return re.sub(r"[\s_]+", " ", kept).strip(" \"'#*:")


_MONTH_NAMES = [plain(names).split() for names in _MONTHS]


def month_number(word: str) -> int | None:
    """The month, from 1, of an English, Spanish, German or French name or abbreviation."""
    word = plain(word)
    found = [n for n, names in enumerate(_MONTH_NAMES, 1) if any(name.startswith(word) for name in names)]
    return found[0] if len(word) >= 3 and len(found) == 1 else None


def is_missing(cell: str) -> bool:
    """Whether the cell is empty or says that it has no value."""
    return cell.strip().casefold() in MISSING


def is_number(cell: str) -> bool:
    """Whether the cell looks like a number in any country's spelling."""
    return len(cell) < 60 and _NUMBER.fullmatch(cell.strip()) is not None


def is_stamp(cell: str) -> bool:
    """Whether the cell looks like a date, a time of day or both."""
    cell = cell.strip()
    if len(cell) > 60 or not any(c.isdigit() for c in cell):
        return False
    words = re.findall(r"[^\W\d_]{3,}", cell)
    if any(month_number(word) for word in words):
        return len(words) <= 3 and len(re.findall(r"\d+", cell)) + cell[0].isdigit() >= 2
    return _STAMP.match(re.sub(r"^[^\W\d_]{2,10}[.,]+ |^[^\W\d_]{2,3} ", "", cell)) is not None


def is_value(cell: str) -> bool:
    """Whether the cell looks like a number or a stamp."""
    return is_number(cell) or is_stamp(cell)


def known_unit(cell: str) -> str | None:
    """The unit that a heading spells, among those that loggers write."""
    if re.search(r"m[WJ]|MW", cell):  # here the case matters
        return cell.strip(" []()") if cell.strip(" []()") in ("mW", "MW", "MWh") else None
    return _UNIT_OF.get(re.sub(r"[\s\[\]()^*·.]", "", cell.casefold().replace("²", "2").replace("³", "3")))


def is_unit(cell: str) -> bool:
    """Whether the cell belongs in a row of units rather than one of names."""
    return known_unit(cell) is not None or _NOT_NAMES.fullmatch(cell.strip().casefold()) is not None


def split_heading(heading: str) -> tuple[str, str | None]:
    """Split ``Temp [°C]`` into its name and unit. ``G(h)`` and ``T (in)`` stay whole."""
    match = _BRACKETS.fullmatch(heading) if len(heading) < 200 else None
    if match is None or not match[1]:
        return heading, None
    unit = known_unit(match[2] or match[3] or match[4] or "")
    if (
        unit in ("s", "min", "h", "d")
        and match[3]
        and not re.match(r"time|zeit|tiempo|elapsed|t$", plain(match[1]))
    ):
        unit = None
    return (match[1], unit) if unit or match[2] is not None else (heading, None)
