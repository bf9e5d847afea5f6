"""Whether the checks in space agree with those in the plane, and change smoothly with a member's size.

`widths` designs a two-pile cap from 0.8 to 1.25 times as wide as it is deep, in steps of 2%.
`examples` gives each plane example that a solid can describe in space, with its truss drawn.
"""

import argparse
import tomllib

import pipelines
from pipelines.examples import example_files
from pipelines.output.case_files import with_trusses
from pipelines.output.toml_files import as_toml


def two_pile_cap(width, code="ACI 318-19", pile=None):
    """1000 deep, on piles 1500 apart."""
    piles = [{"at": [x, 0, 0], "fix": "z"} | (pile or {"diameter": 500}) for x in (-750, 750)]
    outline = [[-1250, -width / 2], [1250, -width / 2], [1250, width / 2], [-1250, width / 2]]
    return {
        "code": code,
        "concrete": {"fc": 30},
        "steel": {"fy": 420 if code.startswith("ACI") else 500},
        "geometry": {"outline": outline, "z": [0, 1000], "axis_distance": 120},
        "analysis": {"mesh_size": 400},
        "supports": piles,
        "loads": [{"at": [0, 0, 1000], "size": [450, 450], "force": [0, 0, -1600]}],
    }


def in_space(name):
    """The result of a plane example, and its tables in space with that truss. None if a solid cannot describe it."""
    data = tomllib.loads(example_files()[name].read_text(encoding="utf-8"))
    if "z" in data["geometry"] or data.keys() & {"sections", "tendons", "regions", "cuts"}:
        return None
    result, thickness = pipelines.run(name), data["geometry"]["thickness"]
    drawn = tomllib.loads(
        as_toml(
            with_trusses(
                result.case,
                {found.name: found.verdict for found in result.load_cases},
            )
        )
    )
    for row in (*drawn.get("supports", ()), *drawn["loads"], *drawn["nodes"]):
        row |= {key: [*row[key], 0] for key in ("at", "force") if key in row}
        if "width" in row:
            row["size"] = [row.pop("width"), row.pop("breadth", thickness)]
        if row.get("fix", "clamped") != "clamped":
            row["fix"] += "z"
    return result, {key: table for key, table in drawn.items() if key not in ("bars", "web", "reactions", "analysis")}


def failures(result):
    checks = (check for found in result.load_cases for check in found.verdict.checks if not check.ok)
    return {str(check.kind): round(check.ratio, 2) for check in sorted(checks, key=lambda check: check.ratio)}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=("widths", "examples"))
    parser.add_argument("--code", default="ACI 318-19")
    parser.add_argument("names", nargs="*", help="of the examples; by default all")
    options = parser.parse_args()
    if options.what == "widths":
        for width in (round(800 * 1.02**k) for k in range(24)):
            result = pipelines.run(pipelines.make_case(two_pile_cap(width, options.code)))
            print(f"{width:5} mm {result.design.mass:5.0f} kg", failures(result) or "passes", flush=True)
        return
    for name in options.names or example_files():
        if found := in_space(name):
            solid = pipelines.run(pipelines.make_case(found[1]))
            print(f"{name:20}", failures(found[0]) or "passes", "; in space", failures(solid) or "passes", flush=True)


if __name__ == "__main__":
    main()
