"""Excel and OpenDocument workbooks: xlsx, xlsm, xls and ods."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

import numpy as np

from testlab.errors import InputError
from testlab.logs import limits
from testlab.logs.cells import as_cell
from testlab.logs.delimited import read_delimited
from testlab.logs.files import Bytes, decoding
from testlab.logs.finder import Grid, find_table
from testlab.logs.log import Channels, Mark
from testlab.logs.shape import find_shape
from testlab.logs.table import Table

_PROBES = 100
_COLUMN = re.compile(rb' r="([A-Z]+)\d')
_FAR_CELL = re.compile(rb' r="(?:[A-Z]{2}|[A-Z]\d{7})')
_ROW = re.compile(rb' r="[A-Z]+(\d{1,12})')


class Workbook:
    def __init__(self, data: Bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        with decoding("workbook"):
            if data[:2] == b"PK":
                _check_archive(io.BytesIO(data))
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = tuple(sheet.name for sheet in sheets)
        self.hidden = frozenset(s.name for s in sheets if s.visible != SheetVisibleEnum.Visible)

    def rows(self, sheet: str) -> list[list[object]]:
        """From cell A1, so that an index is a row number less one."""
        with decoding("workbook"):
            cells = self._book.get_sheet_by_name(sheet)
            if cells.end is None:
                return []
            limits.SHEET_CELLS.enforce((cells.end[0] + 1) * (cells.end[1] + 1))
            return [list(row) for row in cells.to_python(skip_empty_area=False)]

    def table(self, sheet: str, decimal: Mark | None) -> Table:
        rows = self.rows(sheet)
        if rows and all(len(row) == 1 and isinstance(row[0], str) for row in rows):
            # A text file that Excel opened into a single column
            lines = (" ".join(str(row[0]).splitlines()) + "\n" for row in rows)
            return read_delimited(
                "".join(lines).encode(), Channels(decimal=decimal, encoding="utf-8")
            )
        filled = {
            index: [as_cell(value) for value in row]
            for index, row in enumerate(rows)
            if row.count("") < len(row)
        }
        shape = find_shape(list(filled.values())[:: len(filled) // _PROBES | 1])
        return find_table(Grid(shape, np.zeros(len(rows), dtype=bool), filled), decimal)


def _check_archive(file: IO[bytes]) -> None:
    with zipfile.ZipFile(file) as archive:
        members = archive.infolist()
        if not any(item.filename.startswith(("xl/", "content.xml")) for item in members):
            raise InputError(
                "This is a zip archive or a document, not a workbook",
                "Unpack it, and give the path of the log itself",
            )
        limits.UNPACKED.enforce(sum(item.file_size for item in members))
        for item in members:
            if item.filename.endswith(".xml"):
                limits.SHEET_CELLS.enforce(_extent(archive, item))


def _extent(archive: zipfile.ZipFile, item: zipfile.ZipInfo) -> int:
    """The cells up to the farthest one, or 0 if none is far.

    calamine allocates that whole rectangle, and ends the process if it cannot.
    """

    def pieces() -> Iterator[bytes]:
        with archive.open(item) as part:
            overlap = b""
            while piece := part.read(2**22):
                yield overlap + piece
                overlap = piece[-32:]

    if not any(_FAR_CELL.search(piece) for piece in pieces()):
        return 0
    rows = columns = 0
    for piece in pieces():
        rows = max(rows, max(map(int, set(_ROW.findall(piece))), default=0))
        columns = max(columns, max(map(_column_number, set(_COLUMN.findall(piece))), default=0))
    return rows * columns


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**at for at, letter in enumerate(letters[:8][::-1]))
