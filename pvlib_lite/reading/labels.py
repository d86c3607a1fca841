"""What a column's label says: the quantity, its unit, and how far to trust it."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from pvlib_lite.reading.numerals import NUMBER, is_number

PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "µ": 1e-6, "n": 1e-9, "p": 1e-12}
PREFIXES |= {"kilo": 1e3, "milli": 1e-3, "micro": 1e-6, "nano": 1e-9}
SQUARE_CM = {"cm": 1.0, "mm": 0.01, "m": 1e4}
UNIT = (
    rf"(?:({'|'.join(filter(None, PREFIXES))})[ -]?)?(?:(v|volts?)|(?:a|amps?|amp[eè]res?)"
    r"(?:(?:[ _]?(?:/|per)[ _]?|[ _.·*]?)\(?(?:sq\.? ?)?([cm]?m)[\^*{(_]*-?[2²]?[})]?)?)"
    r"(?: ?dc| vs\b.*)?"
)
RUN_ON = r"(?-i:(?:(?<=[a-z]{2})|(?<=^[IJUV]))(?=m[AV]))"  # as in "CurrentmA"
ENDS_IN_UNIT = re.compile(rf"(?:^|[ _/,.:-]|{RUN_ON})({UNIT})$", re.I)
BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
# What is meant as a unit but is not one of ours must not pass for plain volts or amperes.
STRANGE_UNIT = re.compile(r"(?<![^ (\[/_])(?:[^\x00-\x7f]+|[a-z?]{1,2})[AV]\b|[(\[].*[AV]/|a\.u\.")
FACTOR = re.compile(r"(?<!\w)(?:[x×*] ?10|10\^?-\d|10\^\d|1?[eE][-+]\d|1[eE]\d)")
FOREIGN_UNIT = re.compile(r"[mkuμ]?w(/.*)?|[mu]?s|sec|min|h|°? ?[ckf]|%|nm|k?ohms?|ω|hz", re.I)
LIKE_A_UNIT = re.compile(f"{BRACKETS.pattern}|{STRANGE_UNIT.pattern}|(?i:{FOREIGN_UNIT.pattern})")

# The first that matches wins. Accents are dropped beforehand.
NAMES = {
    "id": r"curve|id|sweep|scan|pixel|sample|device|module|direction|run|cycle|channel|name"
    r"|string|serial|trace|cell|cellname|panel|input|inverter|mppt|substrate|pin|label|file"
    r"|filename|kurve|probe|messung|richtung|courbe|echantillon",
    "temperature": r"temp|temperatur[ea]?|tcell|tmod|tc",
    "other": r"[ivuj]?(sc|oc|mpp?|max|min)|short|open|ff|power|watts?|leistung|puissance"
    r"|resistance|time|timestamp|zeit|temps|date|index|pt|range|limit|compliance|status|start"
    r"|stop|end|step|std|stdev|sd|err|error|sigma|uncertainty|[iv]?ref|reference|monitor|photodiode"
    r"|irr\w*|suns?|illumination|intensity|wavelength|ece|[dσδ][ivj]|delta|log|ln"
    r"|sensor|capacitance|conductance|frequency|eqe",
    "density": r"density|densit[ea]|densidad|stromdichte|dens|电流密度|電流密度",
    "current": r"(photo)?(currents?|strom)|curr?|amps?|amperes?|stromstarke|courant|intensite"
    r"|corriente|intensidad|corrente|stroom|prad|ток|电流|電流|전류",
    "voltage": r"voltages?|volts?|bias|potential|spannung|tension[e]?|tensao|potentiel|voltaje"
    r"|spanning|napiecie|напряжение|电压|電圧|電壓|전압|ewe",
}
SYMBOL = re.compile(
    r"([vuij])(f|m|pv|meas|set|out|raw|corr|exp|cell|mod|dark|light|fwd?|for|rev?|rv|bias|tot|ext)?"
)
SYMBOLS = {"v": "voltage", "u": "voltage", "i": "current", "j": "density"}
SECOND_BEST = re.compile(r"[viu]?set|setpoint|soll|applied|source|prog\w*|abs|fit\w*|junction")
KEY_POINT = re.compile(r"[ivuj]?(oc|mpp?|max|min)|open")
TOTAL = re.compile(r"total|sum|summe|gesamt")
DERIVED = re.compile(rf"average[ds]?|avg|mean|median|mittel(wert)?|moyenne|{TOTAL.pattern}")
RESULT = re.compile(
    r"[ivujp]?(sc|oc|mpp?|max)|short|open|ff|fill|eff|efficiency|pce|eta|η|wirkungsgrad|rendement"
    r"|rs|rsh|rp|rser(ies)?|rshunt|area|irradiance|temperature"
)
READING = re.compile(
    rf"(?:([^\W\d][\w ]{{0,20}}?) ?[=:] ?)?({NUMBER.pattern}) ?([^\d\s].{{0,15}})?"
)


class Unit(NamedTuple):
    name: str
    quantity: str  # "voltage", "current" or "density"
    scale: float  # to V, A or A/cm²

    @property
    def meaning(self) -> tuple[str, float]:
        """What "mA" and "milliamps" have in common."""
        return self.quantity, self.scale


class Label(NamedTuple):
    text: str = ""
    quantity: str = ""  # a key of NAMES, or "" where the label does not say
    unit: Unit | None = None
    rank: int = 0  # 2 for a measured value, 1 for a set one, 0 if only the unit tells
    strange_unit: bool = False
    name: str = ""  # the text without its unit
    kind: str = ""  # the quantity, or what "Jsc" or "Lamp on (mA)" holds if it is a curve at all


class Reading(NamedTuple):
    """A cell such as "0.5 V" or "I=20mA", in its parts."""

    name: str
    number: str
    unit: str


def split_reading(cell: str) -> Reading | None:
    """None unless the cell is a number with an electrical unit or name."""
    if len(cell) > 60 or not (match := READING.fullmatch(cell)):
        return None
    reading = Reading(*match.groups(""))
    known = parse_unit(reading.unit) if reading.unit else parse_label(reading.name).rank
    return reading if known else None


def is_derived(name: str) -> bool:
    """Whether a name, such as "Average current", says that it was worked out from others."""
    return any(map(DERIVED.fullmatch, _words(name)))


def is_only_derived(name: str) -> bool:
    """Whether a name says nothing more than that, as "Mean" does and "Mean Well" does not."""
    return bool(DERIVED.fullmatch(name.lower().strip(" :.")))


def is_total(name: str) -> bool:
    return any(map(TOTAL.fullmatch, _words(name)))


def is_result(name: str) -> bool:
    """Whether a name, such as "Voc (V)" or "Mean", is one that a summary would list."""
    return is_derived(name[:200]) or any(map(RESULT.fullmatch, _words(name[:200])))


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """`text` as a unit of voltage, current or current density, in brackets or not."""
    name = re.sub(r"^(in|en|/) ?|^[(\[{] ?(.*?) ?[)\]}]$", r"\2", text)
    if not (match := re.fullmatch(UNIT, name, re.I)):
        return None
    prefix, volt, length = (group.lower() for group in match.groups(""))
    if length:
        return Unit(name, "density", PREFIXES[prefix] / SQUARE_CM[length])
    return Unit(name, "voltage" if volt else "current", PREFIXES[prefix])


def is_unit_line(row: list[str]) -> bool:
    row = [cell for cell in row if cell.strip("-")]
    others = [cell for cell in row if not parse_unit(cell)]
    words = [cell for cell in others if not LIKE_A_UNIT.fullmatch(cell)]
    if _are_lettered(row) or any(is_number(cell) or parse_label(cell).rank for cell in words):
        return False
    return len(row) - len(others) >= 2 or (any(row) and not words)


def _are_lettered(names: Iterable[str]) -> bool:
    """Beside a B, an A is a sample and not amperes."""
    return {"a", "b"} <= {name.lower() for name in names}


def parse_labels(cells: list[tuple[str, str]]) -> list[Label]:
    """A label from each name and the cell below it."""
    lettered = _are_lettered(name for name, _ in cells)
    labels = []
    for name, below in cells:
        label = parse_label(name, below)
        if lettered and name in ("a", "A"):
            label = label._replace(name=name) if below else Label(name, name=name)
        labels.append(label)
    return labels


@lru_cache(maxsize=2**16)  # more than a log has columns, as each of its rows asks again
def parse_label(text: str, unit_line: str = "") -> Label:
    """Understand a label such as "Spannung [mV]", with the cell below it in a line of units."""
    text, unit_line = text[:200], unit_line[:200]
    name, unit = _take_unit(text)
    words = _words(re.sub(r"(?i)\d ?suns?", "", name))  # "J at 1 sun" is no irradiance
    below = parse_unit(unit_line)
    if any(u and u.quantity == "density" for u in (unit, below)):  # a sample, not a lamp monitor
        words = [word for word in words if not word.startswith("ref")]
    if any(u and u.quantity != "voltage" for u in (unit, below)):  # as in "Full sun (mA)"
        words = [word for word in words if word not in ("sun", "suns")]
    quantity = _quantity(words if name else _words(text))
    if unit and unit.name in "AaVv" and text[-1] == unit.name:  # a last letter, in no brackets
        if unit.name in "Aa" and words and quantity != "current":
            unit, name = None, text  # "Pixel A"
        elif unit.name in "Vv" and "/" not in text and _quantity(words) in ("", "id"):
            quantity, unit, name = "voltage", None, text  # in "V" or "Anode V" it is the symbol
    unit = below or unit
    rank = _rank(quantity, words)
    brackets = [*BRACKETS.findall(text), unit_line.strip("()[]"), *text.split("/")[1:2]]
    if unit and quantity not in ("other", "temperature"):
        agrees = not rank or (quantity == "voltage") == (unit.quantity == "voltage")
        quantity = unit.quantity if agrees else "other"
    elif not unit and quantity != "temperature":
        foreign = text in ("P", "R", "G", "T", "t") or any(map(FOREIGN_UNIT.fullmatch, brackets))
        quantity = "other" if foreign else quantity
    whole = f"{text} {unit_line}".strip()
    strange = bool(FACTOR.search(whole) or (not unit and STRANGE_UNIT.search(whole)))
    kind = _kind(quantity, unit, words)
    name = " ".join(name.split()).strip(" _/")
    return Label(whole, quantity, None if strange else unit, rank, strange, name, kind)


def _rank(quantity: str, words: list[str]) -> int:
    if quantity not in SYMBOLS.values():
        return 0
    return 1 if any(map(SECOND_BEST.fullmatch, words)) else 2


def _kind(quantity: str, unit: Unit | None, words: list[str]) -> str:
    """What a column such as "Jsc" or "Lamp on (mA)" holds, should it be a curve after all."""
    if quantity != "other" or any(map(KEY_POINT.fullmatch, words)):
        return quantity
    if unit:
        return unit.quantity
    return {"jsc": "density", "isc": "current"}.get("".join(words), quantity)


def _take_unit(text: str) -> tuple[str, Unit | None]:
    for match in reversed([*BRACKETS.finditer(text)]):
        if unit := parse_unit(match[1].strip()):
            return text.replace(match[0], " "), unit
    if ending := ENDS_IN_UNIT.search(text):
        return text[: ending.start(1)], parse_unit(ending[1])
    if inside := re.search(rf"[ _/(\[]((?=[munμ]){UNIT})[ _,)\]]", text, re.I):  # "I_mA_forward"
        return text.replace(inside[1], " "), parse_unit(inside[1])
    return text, None


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\bd(?=[IVJ])", "delta ", text))
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", spaced))
    return re.findall(r"[^\W\d_]+", unicodedata.normalize("NFC", bare).lower())


def _quantity(words: list[str]) -> str:
    named = [kind for kind, names in NAMES.items() if any(re.fullmatch(names, w) for w in words)]
    if "current" in named and "voltage" in named:  # a title, such as "Current-voltage curve"
        return ""
    symbols = [SYMBOLS[match[1]] for match in map(SYMBOL.fullmatch, words) if match]
    if len(set(symbols)) > 1:  # "I-V"
        symbols = []
    if words[:1] == ["t"] and {"cell", "mod", "module"} & set(words):
        return "temperature"
    for kind in named + symbols:
        if kind != "id":  # "Cell voltage" is a voltage
            return kind
    return "id" if named else ""
