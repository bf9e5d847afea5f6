"""What the schema refuses, in a user's words."""

import re

from pydantic import ValidationError

CAUSES = {
    "missing": "is missing",
    "tuple_type": "must be a list; a table that may repeat is written with double [[brackets]]",
    "string_type": "must be text in quotes",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
}


def first_fault(error: ValidationError, within: str = "") -> str:
    """The first fault, as `key: cause`, in a table that has the key `within`."""
    fault = error.errors()[0]
    key = (within + "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in fault["loc"])).lstrip(".")
    cause = CAUSES.get(fault["type"]) or re.sub(r"^Value error, ", "", fault["msg"]).replace("Input should", "must")
    return f"{key}{'' if cause.startswith('[') else ': '}{cause}" if key else cause
