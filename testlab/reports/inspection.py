"""An inspection of a log, for the terminal."""

from __future__ import annotations

import json
from collections.abc import Iterator

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from testlab.logs import Channel, Inspection
from testlab.reports.words import ENGLISH

_DELIMITERS = {"\t": "tab", " ": "spaces", ",": "comma", ";": "semicolon", "|": "vertical bar"}
_MARKS = {".": "point", ",": "comma"}
_ONE_SHEET = "A project reads every sheet. To have it read only one,"


def print_inspection(inspection: Inspection, console: Console) -> None:
    console.print(_plain(inspection.name, "bold"))
    for label, value in _facts(inspection):
        if value:
            console.print(_plain(f"  {label + ':':<14}{value}"))
    console.print(_columns(inspection))
    for note in inspection.notes:
        console.print(_plain(f"Note: {ENGLISH(note)}"))
    for question in inspection.questions:
        console.print(_plain(f"Question: {question.text}", "yellow"))
    console.print("\nFor the project file:\n")
    console.print(Text(channels_block(inspection).rstrip()), soft_wrap=True)


def channels_block(inspection: Inspection) -> str:
    """Valid TOML. The possible answers to an open question are comments, so none is a default."""
    channels = inspection.channels
    rate = channels.sample_rate
    settings = {
        "time": channels.time,
        "displacement": channels.displacement,
        "force": channels.force,
        "axial": channels.axial,
        "sheet": channels.sheet,
        "sample_rate": f"{rate:.10f}".rstrip("0").rstrip(".") + " Hz" if rate else None,
        "decimal": channels.decimal,
        "encoding": channels.encoding,
    }
    lines = ["[channels]"]
    lines += [f"{key} = {_toml(value)}" for key, value in settings.items() if value is not None]
    for question in inspection.questions:
        if question.answers:
            advice = (
                _ONE_SHEET if question.key == "sheet" else f"Keep the right {question.key}, and"
            )
            lines.append(f"# {advice} remove its #:")
            lines += [f"# {question.key} = {_toml(answer)}" for answer in question.answers]
        elif question.key:
            lines.append(f'# {question.key} = "<name or number>:<unit>"')
    return "\n".join(lines) + "\n"


def _toml(value: Channel | str | int) -> str:
    if not isinstance(value, Channel):
        # A JSON string is a TOML string, but for this one character.
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if len(value.columns) == 1 and value.scale == 1:
        return _toml(f"{value.columns[0]}:{value.unit}" if value.unit else str(value.columns[0]))
    fields = [f"columns = [{', '.join(map(_toml, value.columns))}]"]
    if len(value.columns) > 1:
        fields.append(f"combine = {_toml(value.combine)}")
    if value.scale != 1:
        fields.append(f"scale = {float(value.scale)!r}")
    if value.unit:
        fields.append(f"unit = {_toml(value.unit)}")
    return f"{{ {', '.join(fields)} }}"


def _facts(inspection: Inspection) -> Iterator[tuple[str, str | None]]:
    layout = inspection.layout
    first, last = inspection.data_rows
    yield "Format", inspection.format
    yield "Encoding", layout.encoding
    yield "Delimiter", _DELIMITERS.get(layout.delimiter or "")
    yield "Decimal mark", _MARKS.get(layout.decimal or "")
    if len(inspection.sheets) > 1:
        yield "Sheets", ", ".join(inspection.sheets)
    yield "Sheet shown", inspection.sheet
    yield "Header rows", ", ".join(map(str, layout.header_rows))
    yield "Samples", f"{inspection.samples}, in rows {first} to {last}"


def _columns(inspection: Inspection) -> Table:
    table = Table(box=box.SIMPLE_HEAD)
    for title in ("#", "Name", "Unit", "From", "To", "Read as"):
        numeric = title in ("#", "From", "To")
        table.add_column(title, justify="right" if numeric else "left", overflow="fold")
    for column in inspection.columns:
        if column.name or column.range:
            ends = [f"{end:.6g}" for end in column.range] if column.range else ["", ""]
            table.add_row(
                *map(_plain, (str(column.number), column.name, column.unit or "", *ends)),
                _plain(column.role, "bold") if column.role else _plain(column.reason, "dim"),
            )
    return table


def _plain(text: str, style: str = "") -> Text:
    """A file's own text is neither markup nor a command to the terminal."""
    return Text("".join(c if c.isprintable() else " " for c in text), style)
