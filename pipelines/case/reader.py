"""From a file, or the name of an example, to a `Case`."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from pipelines.case.case import Case, make_case
from pipelines.case.files import read_text
from pipelines.errors import CaseError, suggestion
from pipelines.examples import example_files


def case_file(case: str | os.PathLike[str]) -> Path:
    """The file itself, or else the built-in example of that name."""
    examples, name = example_files(), os.fspath(case)
    if os.path.isfile(name):
        return Path(name)
    if name.lower() in examples:
        return examples[name.lower()]
    cause = "this is a folder, not a case file" if os.path.isdir(name) else "there is no such file or built-in example"
    raise CaseError(f"{name}: {cause}{suggestion(name, examples) if not name.endswith('.toml') else ''}")


def read_case(case: str | os.PathLike[str]) -> Case:
    """Read a case file, or the built-in example of that name. Raises `CaseError` for bad input."""
    path = case_file(case)
    return make_case(parsed(read_text(path), os.fspath(case)), folder=path.parent, source=os.fspath(case))


def parsed(text: str, source: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\u00a0", " "))  # a no-break space comes with text pasted from a page
    except (ValueError, RecursionError) as error:
        hint = "; it has curly quotes, and TOML needs straight ones" if re.search(r"=\s*[“”‘’]", text) else ""
        raise CaseError(f"{source}: this is not valid TOML: {error}{hint}") from error
