"""Turns messages and numbers into Spanish or English text, in the reader's units."""

from __future__ import annotations

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from string import Formatter

from testlab.errors import InputError, suggest
from testlab.message import Message, Value
from testlab.units import INCH, KIP, TONF

# The name and the size of the units of force and of length.
_SYSTEMS = {
    "kN-mm": ("kN", 1.0, "mm", 1.0),
    "tonf-cm": ("tonf", TONF, "cm", 10.0),
    "kip-in": ("kip", KIP, "in", INCH),
}
_STRESSES = {
    "kN-mm": ("MPa", 1e-3),
    "tonf-cm": ("kgf/cm²", TONF / 1000 / 10.0**2),
    "kip-in": ("psi", KIP / 1000 / INCH**2),
}


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """Every key of `wording/*.toml`, as "file.table", with its text in each language."""
    return {
        f"{file.name.removesuffix('.toml')}.{key}": texts
        for file in files("testlab.reports").joinpath("wording").iterdir()
        if file.name.endswith(".toml")
        for key, texts in tomllib.loads(file.read_text(encoding="utf-8")).items()
    }


def significant(value: float, digits: int = 4) -> str:
    """`value` to that many significant digits, never with an exponent."""
    size = math.floor(math.log10(abs(value))) + 1 if value else 1
    return f"{value:z.{min(max(digits - size, 0), 6)}f}"


@dataclass(frozen=True)
class Words:
    """A language and a system of units.

    A blank in the wording may name a measure, as in "{load:force}", which prints the value in
    these units: length, force, stiffness, energy, velocity, time, percent or ratio.
    """

    language: str = "en"
    units: str = "kN-mm"

    def __call__(self, message: Message | str, /, **values: Value) -> str:
        if isinstance(message, Message):
            return self(message.key, **dict(message.values))
        return "".join(
            literal + (self._fill(values[name], spec or "") if name else "")
            for literal, name, spec, _ in Formatter().parse(catalogue()[message][self.language])
        )

    def unit(self, measure: str) -> tuple[str, float] | None:
        """The name and the size of this system's unit for a measure."""
        force, kn, length, mm = _SYSTEMS[self.units]
        return {
            "length": (length, mm),
            "force": (force, kn),
            "stiffness": (f"{force}/{length}", kn / mm),
            "energy": (f"{force}·{length}", kn * mm),
            "velocity": (f"{length}/s", mm),
            "acceleration": (f"{length}/s²", mm),
            "area": (f"{length}²", mm**2),
            "stress": _STRESSES[self.units],
            "mass": ("t", 1e-3),
            "time": ("s", 1.0),
            "percent": ("%", 0.01),
            "ratio": ("", 1.0),
        }.get(measure)

    def amount(self, value: float, measure: str) -> str:
        """A value with its unit; a measure without one is a count."""
        unit = self.unit(measure)
        if unit is None:
            return f"{value:g}"
        name, size = unit
        digits = f"{value / size:z.1f}" if measure == "percent" else significant(value / size)
        if "." in digits:
            digits = digits.rstrip("0").rstrip(".")
        return f"{digits} {name}".rstrip()

    def _fill(self, value: Value, spec: str) -> str:
        if value is None:
            return "—"
        if isinstance(value, Message):
            return self(value)
        if isinstance(value, tuple):
            separator = "; " if any(isinstance(item, Message) for item in value) else ", "
            return separator.join(self._fill(item, spec) for item in value)
        if not isinstance(value, str) and self.unit(spec):
            return self.amount(value, spec)
        return format(value, spec)


ENGLISH = Words()


def words_for(language: str, units: str) -> Words:
    for name, value, known in (("language", language, ("es", "en")), ("units", units, _SYSTEMS)):
        if value not in known:
            raise InputError(f'"{value}" is not a known value', suggest(value, known), place=name)
    return Words(language, units)
