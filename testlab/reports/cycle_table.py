"""The cycles of one log: for the terminal, as CSV and as JSON."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator

import click

from testlab.loops.analyse import Analysis
from testlab.reports.columns import Column, aligned, printable
from testlab.reports.cycle_records import CYCLE_FIELDS, Record, cycle_record, rounded
from testlab.reports.words import ENGLISH
from testlab.version import FORMAT

_COLUMNS = (
    Column("number", "Cycle"),
    Column("d_pos", "Δ+", "mm"),
    Column("d_neg", "Δ-", "mm"),
    Column("d_across", "Across", "mm"),
    Column("f_pos", "F+", "kN"),
    Column("f_neg", "F-", "kN"),
    Column("k_eff", "K_eff", "kN/mm"),
    Column("raw_k_eff", "raw", "kN/mm"),
    Column("energy", "E", "kN·mm"),
    Column("raw_energy", "raw", "kN·mm"),
    Column("beta_eff", "β_eff", "%", 100),
    Column("raw_beta_eff", "raw", "%", 100),
    Column("k_d", "k_d", "kN/mm"),
    Column("q_d", "Q_d", "kN"),
    Column("k_e", "k_e", "kN/mm"),
    Column("d_y", "D_y", "mm"),
    Column("mu", "μ"),
    Column("r_eff", "R_eff", "mm"),
    Column("period", "Period", "s"),
    Column("axial_load", "Axial", "kN"),
    Column("rows", "Rows"),
    Column("remark", "Remark"),
)


def cycles_document(analysis: Analysis, *, sliding: bool = False) -> Record:
    return {
        "format": FORMAT,
        "log": analysis.source.name,
        "channels": dict(analysis.source.channels),
        "samples": analysis.samples,
        "warnings": [ENGLISH(note) for note in analysis.notes],
        "cycles": [rounded(cycle_record(cycle, sliding=sliding)) for cycle in analysis.cycles],
    }


def cycles_csv(analysis: Analysis, *, sliding: bool = False) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, CYCLE_FIELDS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rounded(cycle_record(cycle, sliding=sliding)) for cycle in analysis.cycles)
    return text.getvalue()


def cycles_lines(analysis: Analysis, width: int | None, *, sliding: bool = False) -> Iterator[str]:
    source, count = analysis.source, len(analysis.cycles)
    title = f"{source.name}: {count} cycle{'s' * (count != 1)} in {analysis.samples} samples"
    yield click.style(printable(title), bold=True)
    yield printable("; ".join(f"{role}: {column}" for role, column in source.channels))
    yield ""
    records = [
        cycle_record(cycle, sliding=sliding)
        | {
            "rows": f"{cycle.rows[0]}-{cycle.rows[1]}",
            "remark": "unusable" if cycle.flaw else None if cycle.model else "no yield",
        }
        for cycle in analysis.cycles
    ]
    yield from aligned(_COLUMNS, records, width)
