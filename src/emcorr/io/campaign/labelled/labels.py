"""What the heading of a column, or the name of an array, says that it holds."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from emcorr.core import units
from emcorr.core.errors import InputError
from emcorr.io.table.model import Column

FIELDS = ("ex", "ey", "ez")
POWERS = ("forward_power", "reverse_power", "received_power")
STIR_KEYS = ("angle", "state", "time")
LONGEST_NAME = 200  # characters; the rest of a name means nothing

WATTS = {"w": 1.0, "watt": 1.0, "watts": 1.0, "kw": 1e3, "mw": 1e-3, "uw": 1e-6, "nw": 1e-9}
VOLTS = {"v": 1.0, "volt": 1.0, "volts": 1.0, "kv": 1e3, "mv": 1e-3, "uv": 1e-6}
VOLTS_PER_METRE = {"v/m": 1.0, "kv/m": 1e3, "mv/m": 1e-3, "uv/m": 1e-6}
# The square, in SI units, of what stands at 0 dB.
DECIBELS = {"db": 1.0, "dbw": 1.0, "dbm": 1e-3, "dbmw": 1e-3}
DECIBELS |= {f"db{name}": size**2 for name, size in (VOLTS | VOLTS_PER_METRE).items()}


def _words(**meanings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


_KEYS = _words(  # of two in one heading the earlier counts: a "stirrer position" is a state
    frequency="f freq freqs frequency frequencies frequence fréquence frequenz stimulus",
    delay="delay delays tau τ",
    angle="angle angles ang theta phi θ φ rotation azimuth winkel",
    time="t time times timestamp elapsed zeit",
    state="state states stir stirrer tuner paddle motor rührer step steps sweep sample samples",
    position="position positions pos location loc corner",
)
_SUBJECTS = _words(
    forward_power="forward fwd fw pfwd pforward pfw pf pin pinput input pinc incident tx ptx",
    reverse_power="reverse rev prev preverse bwd pbwd backward reflected refl prefl",
    received_power="received receive rec recv prec precv preceived prcv rcv rx prx",
    ex="ex",
    ey="ey",
    ez="ez",
)
_PARTS = _words(
    real="re real",
    imag="im imag imaginary",
    phase="phase phases pha ph arg",
    db="log logmag mlog",
    amplitude="lin linear linmag mlin",
    power="power powers pwr p squared",
    magnitude="mag magnitude magnitudes abs amp ampl amplitude amplitudes modulus voltage",
)
_STATISTICS = _words(max="max maximum maxima peak", mean="mean avg ave average")
_FILLERS = frozenset(
    {"in", "of", "at", "the", "part", "value", "values", "data", "trace", "trc", "complex", "raw"}
    | {"no", "nr", "num", "number", "index", "idx", "id", "name", "label", "axis", "vector", "vec"}
    | {"list", "array", "matrix", "e", "field", "probe", "antenna", "level", "measured", "meas"}
    | {"corrected", "cal", "calibrated", "mode", "cw", "rms", "u"}
)
_OF_POWER_ONLY = frozenset({"tx", "rx", "input", "rev", "rec", "fw", "receive"})  # "Rx": an antenna
_COUNTING = frozenset({"step", "steps", "index", "idx", "no", "nr", "num", "number"})
_LOSSES = frozenset({"loss", "attenuation", "dämpfung", "il", "rl"})
_KINDS = ("frequency", "angle", "time")

_PER_METRE = re.compile(r"((?:db ?)?[kmu]?v)(?: ?/ ?m|_?p(?:er)?_?m|_m| m\^?[-−]1)(?![a-z])", re.I)
_CASED_UNIT = re.compile(r"dB(?:[mu]?[WV]|m)?|(?<![a-z])[kmun][WV]")
_HERTZ = re.compile(r"[kMGTm]?Hz|(?i:(?:(?<=freq)|(?<=frequency)|(?<=^f))[kmg]?hz)")
_PORTS = re.compile(
    r"(?:(?:(?<![A-Za-z])|(?<=^re)|(?<=^im))s|S)"
    r"(?:_?([1-9])_?([1-9])(?!\d)|[(\[]([1-9]), ?([1-9])[)\]])"
)
_COMPONENT = re.compile(r"(?<![a-z])e[ _-]?(?:field[ _-]?)?([xyz])(?=max|[^a-z]|$)", re.I)
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])(?!Hz)")
_INPUT = re.compile(r"\b(?:p|power)[ _]in(?=$|_| ?[(\[/])", re.IGNORECASE)
_OF_THE_PROGRAM = re.compile(r"Trc\d+_(?=S\d)| - Plot 0$")  # Rohde & Schwarz, and LabVIEW
_SHORT_PART = re.compile(r"^(s[1-9]{2})[ _]?([ri])$", re.IGNORECASE)
_NUMBER = r"(?:(?<![^ _=(])-)?[0-9]+(?:[.,p][0-9]+)?(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(rf"s[1-9]{{2}}(?= )|{_NUMBER}|[^\W\d_]+(?:/m\b)?")
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]+)[)\]}]\s*$")


@dataclass(frozen=True, slots=True, kw_only=True)
class Label:
    """A name taken apart. "S21 re, 7.5°" has a subject, a part, a number and a key with a unit."""

    subject: str = ""  # what was measured: "s21", "ex", "forward_power", or "" if not said
    part: str = ""  # "real", "imag", "phase", "db", "amplitude", "power"; or any "magnitude"
    statistic: str = ""  # "max" or "mean"
    unit: str = ""
    key: str = ""  # what tells readings apart: "frequency", "angle", "position", ...
    key_unit: str = ""
    number: float | None = None
    unknown: tuple[str, ...] = ()  # the words that mean nothing to us
    is_loss: bool = False  # so that 20 dB is a hundredth

    @property
    def is_reading(self) -> bool:
        """Whether the name is wholly understood, as that of something measured."""
        is_of_axis = self.key and self.number is None  # "S21 delay"
        return bool(self.subject or self.part) and not (self.unknown or is_of_axis)

    @property
    def kind(self) -> "Label":
        """The label without what sets one column of a wide table apart from the others."""
        return replace(self, key="", key_unit="", number=None)

    @property
    def is_key(self) -> bool:
        """Whether the name is wholly understood, as that of an axis."""
        return bool(self.key) and not (self.subject or self.part or self.statistic or self.unknown)


@lru_cache(maxsize=4096)
def parse_label(name: str, unit: str = "") -> Label:
    """The meaning of a name, and of the unit that is given apart from it."""
    tokens = _tokens(name)
    apart = [token for token in _tokens(unit) if token not in tokens and token != "1"]
    bracketed = _BRACKETS.search(name[:LONGEST_NAME])
    unit_like = {token.casefold() for token in apart + _tokens(bracketed[1] if bracketed else "")}
    found: dict[str, list[str]] = {"word": [token.casefold() for token in tokens]}
    for before, token in zip(["", *tokens, *apart], tokens + apart, strict=False):
        kind, meaning = _sort(token, after_number=before[-1:].isdigit() and before[0] != "s")
        found.setdefault(kind, []).append(meaning)
    label = _assemble(found)
    is_temperature = not {"c", "k", "degc"}.isdisjoint(label.unknown)
    if label.unknown and unit_like.issuperset(label.unknown) and not is_temperature:
        # An unknown unit. It is refused if the column is used.
        odd = " ".join(label.unknown)
        if label.subject or label.part:
            return replace(label, unit=f"{label.unit} {odd}".strip(), unknown=())
        if label.key in _KINDS or label.key == "delay":
            return replace(label, key_unit=f"{label.key_unit} {odd}".strip(), unknown=())
    return label


def parse_roles(columns: Mapping[str, Column]) -> list[tuple[Label, Column]]:
    """The roles that a user gave out. A role is written like a heading, as in frequency_ghz."""
    roles = [(parse_label(str(role).lower()), column) for role, column in columns.items()]
    for role, (label, _) in zip(columns, roles, strict=True):
        if not (label.is_reading or label.is_key) or label.number is not None:
            raise InputError(
                f"{role!r:.60} is no role for --column (columns= in Python). Use frequency, delay, "
                "angle, time, state, position, ex, ey, ez, forward_power, reverse_power, "
                "received_power, power, or the likes of s21, s21_real, s21_imag, s21_db, "
                "s21_linear and s21_phase. A unit may follow, as in frequency_ghz."
            )
    return roles


def in_role(own: Label, role: Label, what: str) -> Label:
    """The label of `what` once it is given a role. It keeps its unit."""
    if role.is_key:
        stated, given = own.key_unit, role.key_unit
        label = replace(role, key_unit=given or stated)
    else:
        stated, given = own.unit or (own.key_unit if role.part == "phase" else ""), role.unit
        vague = role.part in ("", "magnitude", "power") and own.part in ("db", "amplitude", "power")
        part = own.part if (vague and (stated or role.part != "power")) else role.part
        statistic = role.statistic or own.statistic
        label = replace(
            role, part=part, unit=given or stated, statistic=statistic, is_loss=own.is_loss
        )
    if stated and given and not stated.casefold().startswith(given.casefold()):
        raise InputError(f"{what} is in {stated}, but --column (columns= in Python) says {given}.")
    return label


def unit_kind(spelling: str) -> str:
    """Whether `spelling` is a unit of "frequency", "angle" or "time"; else ""."""
    return next((kind for kind in _KINDS if units.is_known(spelling, kind)), "")


def _tokens(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text[:LONGEST_NAME]).replace("μ", "u").replace("−", "-")
    text = re.sub(r"\|\^?2|(?<=[V)])\^2|(?<=V)2\b", " squared ", text)
    text = text.replace("|", " abs ").replace("∠", " phase ").replace("°", " deg ")
    text = _INPUT.sub("pin", _OF_THE_PROGRAM.sub(" ", text))
    text = _SHORT_PART.sub(lambda m: f"{m[1]} {'re' if m[2] in 'rR' else 'im'}", text)
    text = _PER_METRE.sub(lambda unit: f" {unit[1].replace(' ', '').lower()}/m ", text)
    text = _CASED_UNIT.sub(lambda unit: f" {unit[0].lower()} ", text)  # they are no camel's humps
    text = _HERTZ.sub(lambda unit: f" {unit[0]} ", text)
    text = _PORTS.sub(lambda ports: f" s{''.join(ports.groups(''))} ", text)
    return _TOKEN.findall(_HUMP.sub(" ", _COMPONENT.sub(r" e\1 ", text)))


def _sort(token: str, after_number: bool) -> tuple[str, str]:
    """What kind of word `token` is, and what it means."""
    word = token.casefold()
    if word[0] in "-0123456789":
        return "number", re.sub("[,p]", ".", word)
    if re.fullmatch("s[1-9]{2}", word):
        return "subject", word
    if word in WATTS or word in VOLTS or word in VOLTS_PER_METRE or word in DECIBELS:
        return "unit", word
    if unit_kind(token) and (word != "min" or after_number):
        return "number's unit" if after_number else "key_unit", token
    vocabularies = {"key": _KEYS, "subject": _SUBJECTS, "part": _PARTS, "statistic": _STATISTICS}
    for kind, vocabulary in vocabularies.items():
        if word in vocabulary:
            return kind, vocabulary[word]
    return "filler" if word in _FILLERS else "unknown", word


def _assemble(found: dict[str, list[str]]) -> Label:
    unknown = found.get("unknown", [])

    def only(kind: str) -> str:
        first, *others = dict.fromkeys(found.get(kind, [""]))
        unknown.extend(others)
        return first

    subject, unit, number, statistic = map(only, ("subject", "unit", "number", "statistic"))
    parts = set(found.get("part", []))
    key_unit, own_unit = only("key_unit"), only("number's unit")
    key = next((key for key in _KEYS.values() if key in found.get("key", [])), "")
    if key in (*_KINDS, "delay") and (counting := _COUNTING.intersection(found["word"])):
        if key in STIR_KEYS and not key_unit and "step" not in counting:
            key = "state"  # "angle index"
        else:
            unknown += counting  # "frequency step"
    in_field = "field" in found["word"]
    if unknown in (["x"], ["y"], ["z"]) and not subject and (in_field or unit.endswith("/m")):
        subject = "e" + unknown.pop()
    if unknown == ["min"] and key == "time":
        key_unit = unknown.pop()
    is_angle = key == "angle" or unit_kind(key_unit) == "angle"
    if is_angle and subject.startswith("s") and not (number or unit or parts):
        parts = {"phase"}  # "S21 (deg)", "ang:S21"
    if "phase" in parts and not unit:
        unit, key_unit, key = key_unit, "", key if number else ""
    key_unit = own_unit or key_unit
    if key in ("", "state", "position"):
        key = unit_kind(key_unit) or key
    if not key and "probe" in found["word"] and (number or not (subject or parts or unit)):
        key = "position"
    part = _part(parts, unit)
    if subject in POWERS and part not in ("power", "db"):
        unknown += _OF_POWER_ONLY.intersection(found["word"])
    return Label(
        subject=subject,
        part=part,
        statistic=statistic,
        unit=unit,
        key=key,
        key_unit=key_unit,
        number=float(number) if number and abs(float(number)) < 1e30 else None,
        unknown=tuple(unknown),
        is_loss=not _LOSSES.isdisjoint(found["word"]),
    )


def _part(parts: set[str], unit: str) -> str:
    """The most telling of the words for a part, and of the unit."""
    if whole := [part for part in ("real", "imag", "phase") if part in parts]:
        return whole[0]
    if unit in DECIBELS or "db" in parts:
        return "db"
    if unit in WATTS or "power" in parts:
        return "power"
    if unit in VOLTS or unit in VOLTS_PER_METRE or "amplitude" in parts:
        return "amplitude"
    return "magnitude" if parts else ""
