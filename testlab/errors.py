"""The one error that bad input raises, and the warning of input that can still be used."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches
from os import PathLike


class InputError(ValueError):
    """Input that cannot be used: what is wrong, where, and what to do about it."""

    def __init__(
        self,
        problem: str,
        remedy: str = "",
        file: str | PathLike[str] | None = None,
        place: str = "",
    ) -> None:
        super().__init__(problem, remedy, file, place)
        self.problem = problem
        self.remedy = remedy
        self.file = file
        self.place = place

    def at(self, file: str | PathLike[str] | None = None, place: str = "") -> InputError:
        """The same error, with the file and the place filled in where it had none."""
        return InputError(self.problem, self.remedy, self.file or file, self.place or place)

    def also(self, others: Iterable[InputError]) -> InputError:
        """The same error, followed by others in the same file."""
        more = "".join(f"\n  Also {other}" for other in others)
        remedy = _sentence(self.remedy) + more if more else self.remedy
        return InputError(self.problem, remedy, self.file, self.place)

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        parts = (_sentence(part) for part in (self.problem, self.remedy) if part)
        what = ("" if self.problem.endswith("\n") else " ").join(parts)
        return f"{where}: {what}" if where else what


class LogWarning(UserWarning):
    """A log was repaired, or holds something that its user should look at."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest known one, or else all of them."""
    by_folded = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    return f"Use one of: {', '.join(by_folded.values())}."


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?")) or "\n" in text else f"{text}."
