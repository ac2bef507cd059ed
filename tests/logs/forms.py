"""One known test, and ways to write it down."""

import numpy as np
from openpyxl import Workbook

TIME = np.round(np.arange(120) * 0.05, 2)
DISPLACEMENT = np.round(250 * np.sin(2 * np.pi * TIME / 3), 3)
FORCE = np.round(1400 * np.sin(2 * np.pi * TIME / 3 + 0.3), 3)
AXIAL = np.round(2200 + 15 * np.cos(TIME), 3)
SAMPLES = np.column_stack([TIME, DISPLACEMENT, FORCE, AXIAL]).tolist()
HEADER = ["Tiempo (s)", "Posición (mm)", "Fuerza (kN)", "Carga axial (kN)"]


def body(delimiter=",", number="{:.3f}".format, samples=SAMPLES):
    return [delimiter.join(map(number, row)) for row in samples]


def table(delimiter=",", number="{:.3f}".format):
    return [delimiter.join(HEADER), *body(delimiter, number)]


def comma(value):
    return f"{value:.3f}".replace(".", ",")


def write(folder, lines, encoding="utf-8", end="\n", name="log.csv"):
    path = folder / name
    path.write_bytes("".join(line + end for line in lines).encode(encoding))
    return path


def write_workbook(folder, sheets, hidden=()):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(folder / "log.xlsx")
    return folder / "log.xlsx"


def assert_known(log, roles=("time", "displacement", "force", "axial")):
    expected = {"time": TIME, "displacement": DISPLACEMENT, "force": FORCE, "axial": AXIAL}
    for role in roles:
        np.testing.assert_allclose(getattr(log, role), expected[role], atol=1e-6, err_msg=role)


def keys(log):
    return [note.key.removeprefix("logs.") for note in log.notes]
