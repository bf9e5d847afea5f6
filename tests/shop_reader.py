"""Bars as a shop would bend them from `cage.abs` alone, or from `bars.csv` alone. It imports nothing of Strutline's."""

import csv
import json
import math
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

MM = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
# The legs of each shape of BS 8666 from end to end, and its bends.
SHAPES = {
    "00": ("A", []),
    "11": ("AB", [90]),
    "12": ("AB", [90]),
    "13": ("ABC", [90, 90]),
    "21": ("ABC", [90, 90]),
    "23": ("ABC", [90, -90]),
    "51": ("CBABAD", [90] * 5),
    "52": ("CBABAD", [135, 90, 90, 90, 135]),
}
LENGTH, ANGLE, RADIUS = 1.5, 0.11, 0.51  # what rounding to a millimetre and to a tenth of a degree can add up to


@dataclass
class Bar:
    """`straights` lie between the bends. `angles` are positive to one side, and `radii` are the inside ones."""

    diameter: float
    count: int
    straights: list
    angles: list
    radii: list

    @property
    def length(self):
        return sum(self.straights) + np.abs(np.radians(self.angles)) @ np.add(self.radii, self.diameter / 2)

    def with_whole_bends(self):
        """Two bends of one radius to one side, with no straight between them, are one."""
        straights, angles, radii = self.straights[:1], [], []
        for angle, radius, straight in zip(self.angles, self.radii, self.straights[1:], strict=True):
            if angles and straights[-1] < LENGTH and angles[-1] * angle > 0 and abs(radii[-1] - radius) < RADIUS:
                angles[-1], straights[-1] = angles[-1] + angle, straight
            else:
                straights, angles, radii = [*straights, straight], [*angles, angle], [*radii, radius]
        return replace(self, straights=straights, angles=angles, radii=radii)

    def is_like(self, other):
        """From either end, and either way up."""
        one, other = self.with_whole_bends(), other.with_whole_bends()
        if (one.count, len(one.angles)) != (other.count, len(other.angles)) or abs(
            one.diameter - other.diameter
        ) > 0.06:
            return False
        return any(
            np.allclose(one.straights[::way], other.straights, 0, LENGTH)
            and np.allclose(one.radii[::way], other.radii, 0, RADIUS)
            and np.allclose(np.multiply(one.angles[::way], side), other.angles, 0, ANGLE)
            for way in (1, -1)
            for side in (1, -1)
        )


def outside(angle, radius, diameter):
    """From where a bend starts to the corner of its outer faces; or past a right angle, to its crown."""
    return (radius + diameter) * (math.tan(math.radians(abs(angle)) / 2) if abs(angle) < 90 else 1)


def from_json(text):
    """Each piece, with its mark."""
    pieces = json.loads(text)["bars"]
    counts = Counter(piece["mark"] for piece in pieces)
    for piece in pieces:
        legs = np.diff(piece["points"], axis=0)
        normals = np.cross(legs[:-1], legs[1:])
        sines = np.linalg.norm(normals, axis=1)
        normals = normals / sines[:, None]
        sides = normals @ normals[0] if len(normals) else sines
        assert np.allclose(np.abs(sides), 1, atol=1e-4), f"{piece['mark']} is not plane"
        turns = np.arctan2(sines, (legs[:-1] * legs[1:]).sum(axis=1))
        radii = np.broadcast_to(piece["bend_radius"], len(turns))
        taken = np.pad(radii * np.tan(turns / 2), 1)
        straights = np.linalg.norm(legs, axis=1) - taken[:-1] - taken[1:]
        angles, inside = np.degrees(turns) * np.sign(sides), radii - piece["diameter"] / 2
        mark = piece["mark"]
        yield mark, Bar(piece["diameter"], counts[mark], straights.tolist(), angles.tolist(), inside.tolist())


def from_bvbs(text):
    """By mark. Each record's form, checksum and length are asserted on the way."""
    *lines, last = text.split("\r\n")
    assert last == ""
    bars = {}
    for line in lines:
        head, geometry, checksum = re.fullmatch(r"BF2D@H(.*)@G(.*@)C(\d+)@", line).groups()
        assert int(checksum) == 96 - sum(line[: line.rindex("@C") + 2].encode("ascii")) % 32
        header = {field[0]: field[1:] for field in head.split("@")}
        assert ("".join(header), header["p"] in bars) == ("jriplnedgsv", False)
        bar, stated = Bar(float(header["d"]), int(header["n"]), [0.0], [], []), 0.0
        parts = list(re.finditer(r"l(\d+)@w(-?[\d.]+)@|r(\d+)@w(-?[\d.]+)@w0@", geometry))
        assert ("".join(part[0] for part in parts), geometry[-3:]) == (geometry, "w0@")
        for leg, angle, arc, opening in (part.groups() for part in parts):
            angle, radius, taken = float(angle or opening), float(arc or float(header["s"]) / 2), 0.0
            if leg:
                assert int(leg) > 0
                taken = outside(angle, radius, bar.diameter)
                bar.straights[-1] += int(leg) - taken
            stated += int(leg) if leg else radius * math.radians(abs(angle))
            if angle:
                bar.angles.append(angle)
                bar.radii.append(radius)
                bar.straights.append(-taken)
        assert abs(stated - int(header["l"])) < 1, f"{header['p']}: its header is not the sum of its legs"
        bars[header["p"]] = bar
    return bars


def from_csv(text, by_code):
    """By mark. With `by_code`, as one who knows BS 8666 reads it: the lists of legs and bends count only for 99."""
    bars = {}
    for cells in csv.DictReader(text.splitlines()):
        row = {name.partition(" [")[0]: value for name, value in cells.items()}
        (unit,) = (MM[name[len("diameter [") : -1]] for name in cells if name.startswith("diameter"))
        diameter, code = float(row["diameter"]) * unit, row["shape_code"]
        letters, turns, angles, radii = (
            row[name].split("; ") if row[name] else [] for name in ("legs", "turns", "angles", "radii")
        )
        angles = [float(angle) * {"left": 1, "right": -1}[turn] for angle, turn in zip(angles, turns, strict=True)]
        radii = [float(radius) * unit for radius in radii]
        if by_code and code != "99":
            letters, angles = SHAPES[code]
            if code == "12":
                radii = [float(row["R"]) * unit]
            elif code == "13":
                radii = [float(row["B"]) * unit / 2 - diameter] * 2
            else:
                radii = [float(row["mandrel"]) * unit / 2 for _ in angles]
        assert {name for name, value in row.items() if name.isupper() and value} - {"R"} == set(letters)
        taken = np.pad([outside(angle, radius, diameter) for angle, radius in zip(angles, radii, strict=True)], 1)
        straights = [float(row[letter]) * unit for letter in letters] - taken[:-1] - taken[1:]
        bars[row["mark"]] = bar = Bar(diameter, int(row["pieces"]), straights.tolist(), angles, radii)
        assert abs(bar.length - float(row["cut_length"]) * unit) <= len(letters), f"{row['mark']}: its cut length"
    return bars


def misbent(folder):
    """Each file and mark that does not give the pieces of `cage.json`."""
    schedule = (folder / "bars.csv").read_text(encoding="utf-8-sig")
    files = {
        "cage.abs": from_bvbs((folder / "cage.abs").read_bytes().decode("ascii")),
        "bars.csv": from_csv(schedule, by_code=False),
        "bars.csv by its shape codes": from_csv(schedule, by_code=True),
    }
    pieces = list(from_json((folder / "cage.json").read_text(encoding="utf-8")))
    assert pieces
    unlike = {repr(pair): pair for pair in pieces}.values()
    found = set()
    for name, bars in files.items():
        found |= {(name, mark) for mark in set(bars) ^ {mark for mark, _ in pieces}}
        found |= {(name, mark) for mark, piece in unlike if mark in bars and not bars[mark].is_like(piece)}
    return sorted(found)
