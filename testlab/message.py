"""A remark as data, so that each report can word it in its own language and units."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

Value: TypeAlias = "str | int | float | Message | tuple[Value, ...] | None"


@dataclass(frozen=True)
class Message:
    """A key of `reports/wording/*.toml` and the values for its blanks, in mm, kN and s."""

    key: str
    values: tuple[tuple[str, Value], ...] = ()


def say(key: str, /, **values: Value) -> Message:
    return Message(key, tuple(values.items()))
