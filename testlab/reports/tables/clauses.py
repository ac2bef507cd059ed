"""What each clause asks, in our own words."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from testlab.campaign.campaign import Campaign
from testlab.reports.words import Words, catalogue
from testlab.standards.check import Check


@dataclass(frozen=True)
class Clause:
    number: str
    title: str = ""
    statement: str = ""
    formula: str = ""

    @property
    def heading(self) -> str:
        return f"{self.number} · {self.title}" if self.title else self.number


def clause_of(number: str, campaign: Campaign, words: Words) -> Clause:
    """A clause without wording is its number alone."""
    key = _keys().get(f"{campaign.project.standard} {number}")
    label = words("tables_terms.project_clause") if number == "project" else number
    if key is None:
        return Clause(label)
    rules = campaign.rules
    return Clause(label, *words(key, dependence=rules.dependence, **rules.limits).splitlines())


def by_clause(checks: Iterable[Check]) -> dict[str, list[Check]]:
    """In the order of the standard's text."""
    groups = defaultdict(list)
    for check in checks:
        groups[check.clause].append(check)
    return {clause: groups[clause] for clause in sorted(groups, key=clause_order)}


def clause_order(clause: str) -> tuple[bool, list[int], str]:
    numbers = [int(digits) for digits in re.findall(r"\d+", clause)]
    return not numbers, numbers, clause


@cache
def _keys() -> dict[str, str]:
    """ "standard clause" -> its key. Clauses that say the same share one, with | between them."""
    return {
        name.strip(): key
        for key in catalogue()
        if key.startswith("clauses")
        for name in key.partition(".")[2].split("|")
    }
