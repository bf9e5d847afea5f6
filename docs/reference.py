"""Write the tables of the manual that come from the code: python docs/reference.py

Each stands between a comment that names it and `<!-- end -->`. A test fails when one is out of date.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path

from pipelines.advice.not_checked import WORDINGS
from pipelines.editor.forms import Form, case_form
from stm.checks.omissions import Omitted
from stm.codes.registry import CODES

DOCS = Path(__file__).parent
PAGES = "case.md", "space.md", "codes.md", "limits.md"
BLOCK = re.compile(
    r"(<!-- (keys|keys in space|provisions|codes|not checked):? ?([a-z_ ]*?) -->\n).*?(<!-- end -->)", re.DOTALL
)
BARE_UNITS = {"stress": (1.0, " MPa"), "length": (1.0, " mm"), "unit weight": (1e6, " kN/m³")}


def table(heading: list[str], rows: list[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (heading, ["---"] * len(heading), *rows))


def value_of(form: Form) -> str:
    own = form.fields[0] if form.fields else form
    if form.kind == "choice":
        return (
            "one of the [codes](codes.md)" if form.key == "code" else ", ".join(f'`"{each}"`' for each in form.options)
        )
    if form.kind == "vector":
        pair = f"two of {value_of(own)}" if own.kind == "choice" else "two names"
        return f"`[{', '.join(part.key for part in form.fields)}]`" if own.kind == "number" else pair
    if form.kind == "list":
        return f"{'text, or ' * bool(form.options)}list of {value_of(own)}"
    if form.kind == "text" and form.dimension:
        return " or ".join([form.dimension, *(f'`"{each}"`' for each in form.options)])
    return {"flag": "true or false", "number": form.dimension or "number", "map": "table"}.get(form.kind, form.kind)


def default_of(form: Form) -> str:
    if form.required or form.default in (None, ""):
        return "required" * form.required
    if isinstance(form.default, bool | str):
        return f"`{json.dumps(form.default)}`"
    scale, unit = BARE_UNITS.get(form.dimension, (1.0, ""))
    return f"{round(form.default * scale, 9):,.10g}{unit}"


def key_rows(form: Form, path: str = "") -> Iterator[list[str]]:
    yield [f"`{path}{form.key}`", value_of(form), default_of(form), form.meaning]
    own = form.fields[0] if form.kind == "list" else form
    for inner in own.fields if own.kind == "table" else ():
        yield from key_rows(inner, f"{path}{form.key}.")


def keys(names: list[str], in_space: bool) -> str:
    forms, heading = {form.key: form for form in case_form(in_space).fields}, ["key", "value", "default", "meaning"]
    plain = [row for name in names if not forms[name].fields for row in key_rows(forms[name])]
    parts = [table(heading, plain)] * bool(plain)
    for form in (forms[name] for name in names if forms[name].fields):
        title, own = (f"[[{form.key}]]", form.fields[0]) if form.kind == "list" else (f"[{form.key}]", form)
        rows = [row for inner in own.fields for row in key_rows(inner)]
        parts.append(f"**`{title}`** {form.meaning}\n\n{table(heading, rows)}")
    return "\n".join(parts)


def codes() -> str:
    rows = []
    for name, kind in CODES.items():
        angle, bars = kind().least_angle(), kind.metric_bars
        sizes = f"{bars[0].name} to {bars[-1].name}" + ", or US bars" * kind.knows_us_bars
        others = ", ".join(f'`"{alias}"`' for alias in kind.aliases[:2])
        rows.append(
            [
                f'`"{name}"`',
                (kind.__doc__ or "").split(". ")[0].rstrip("."),
                others,
                f"{angle.value:g}°" if angle else "none",
                sizes,
            ]
        )
    return table(["`code`", "edition", "also", "least angle", "bars"], rows)


def provisions() -> str:
    parts = []
    for name, code in CODES.items():
        rows = [[each.clauses, each.content, each.source or "**not confirmed**"] for each in code.provisions]
        parts.append(f"### {name}\n\n{table(['clause', 'provision', 'confirmed against'], rows)}")
    return "\n".join(parts)


def omissions() -> str:
    return table(["what", "when it is named"], [[WORDINGS[kind].what, WORDINGS[kind].when] for kind in Omitted])


def renewed(page: str) -> str:
    def block(found: re.Match[str]) -> str:
        opening, kind, names, end = found.groups()
        tables = {"codes": codes, "provisions": provisions, "not checked": omissions}
        text = tables[kind]() if kind in tables else keys(names.split(), "space" in kind)
        return f"{opening}\n{text}\n{end}"

    return BLOCK.sub(block, (DOCS / page).read_text(encoding="utf-8"))


if __name__ == "__main__":
    for page in PAGES:
        (DOCS / page).write_text(renewed(page), encoding="utf-8")
