"""Writes the tutorial's workbook: made-up forces that balance, in the layout of a frame program's export."""

from pathlib import Path

import openpyxl

BEAM_CUT, COLUMN = 1.4, 3.95  # m: from the column's axis, and from the foot to the beam's axis
AT_THE_BEAMS_CUT = {"DEAD": (-2.0, -7.0, -5.0), "LIVE": (-1.2, -4.0, -3.0), "WIND": (-0.8, 1.0, 2.0)}  # P, V2, M3
COMBINATIONS = {
    "U1": ("Linear Add", "Strength", {"DEAD": 1.4}),
    "U2": ("Linear Add", "Strength", {"DEAD": 1.2, "LIVE": 1.6}),
    "U3": ("Linear Add", "Strength", {"DEAD": 1.2, "LIVE": 1.0, "WIND": 1.0}),
    "S1": ("Linear Add", "Service", {"DEAD": 1.0, "LIVE": 1.0}),
    "ENV": ("Envelope", "None", {"U1": 1.0, "U2": 1.0, "U3": 1.0}),
}


def forces():
    yield ["TABLE:  Element Forces - Frames"]
    yield ["Frame", "Station", "OutputCase", "CaseType", "P", "V2", "V3", "T", "M2", "M3"]
    yield ["Text", "m", "Text", "Text", "Tonf", "Tonf", "Tonf", "Tonf-m", "Tonf-m", "Tonf-m"]
    for case, (thrust, shear, moment) in AT_THE_BEAMS_CUT.items():
        at_the_joint = moment + BEAM_CUT * shear
        for station in (0.0, 1.2, 2.4, COLUMN):
            own = round(-at_the_joint + (COLUMN - station) * thrust, 4)
            yield [1, station, case, "LinStatic", shear, thrust, 0.01, 0, 0.02, own]
        for station in (0.0, BEAM_CUT, 2.8):
            yield [2, station, case, "LinStatic", thrust, shear, 0, 0, 0, round(at_the_joint - station * shear, 4)]


def combinations():
    yield ["TABLE:  Combination Definitions"]
    yield ["ComboName", "ComboType", "CaseType", "CaseName", "ScaleFactor", "ConcDesign"]
    yield ["Text", "Text", "Text", "Text", "Unitless", "Text"]
    for name, (method, design, factors) in COMBINATIONS.items():
        for k, (case, factor) in enumerate(factors.items()):
            kind = "Response Combo" if case in COMBINATIONS else "Linear Static"
            yield [name, None if k else method, kind, case, factor, None if k else design]


if __name__ == "__main__":
    book = openpyxl.Workbook(write_only=True)
    for title, rows in (("Combination Definitions", combinations()), ("Element Forces - Frames", forces())):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(Path(__file__).parents[1] / "meshes/frame.xlsx")
