"""The numbers of a case that may not be sound yet: in which units they are, and the same in others."""

import math
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from pipelines.case.faults import first_fault
from pipelines.case.units import WORKING, Units, unit_size
from pipelines.editor.forms import Form
from pipelines.errors import CaseError

T = TypeVar("T", bound=BaseModel)
BARE_NUMBER = re.compile(r"[-+−\d.,eE\s]*")
FIGURES = 9  # that a converted number keeps: a drawn mechanism balances only in its own shape


def units_of(data: Mapping[str, Any]) -> Units:
    """A unit that is not known is left at its default. The case is then refused, and can still be drawn."""
    given, names = table if isinstance(table := data.get("units"), dict) else {}, {}
    for dimension in given.keys() & asdict(Units()).keys():
        with suppress(ValueError):
            unit_size(str(given[dimension]), dimension)
            names[dimension] = str(given[dimension]).strip()
    return Units(**names)


def validated(model: type[T], values: object, units: Units) -> T:
    try:
        return model.model_validate(values, context={"units": units})
    except ValidationError as error:
        raise CaseError(first_fault(error)) from None


def unit_table(units: Units) -> dict[str, dict[str, Any]]:
    return {dimension: {"label": units.label(dimension), "size": units.size(dimension)} for dimension in WORKING}


def _each_quantity(value: Any, form: Form, change: Callable[[Any, str], Any]) -> Any:
    """A copy, with each quantity put through `change`. What does not fit its form is left as it is."""
    if form.kind == "table" and isinstance(value, dict):
        forms = {own.key: own for own in form.fields}
        return {key: _each_quantity(item, forms[key], change) if key in forms else item for key, item in value.items()}
    if form.kind in ("list", "vector") and isinstance(value, list):
        return [_each_quantity(item, form.fields[0], change) for item in value]
    return change(value, form.dimension) if form.dimension else value


def converted(data: Mapping[str, Any], form: Form, names: Mapping[str, Any]) -> dict[str, Any]:
    """The same member with `names` as its `[units]`."""
    return in_other_units(data, form, units_of(data), units_of({"units": names})) | {"units": dict(names)}


def in_other_units(values: Mapping[str, Any], form: Form, old: Units, new: Units) -> dict[str, Any]:
    """A quantity that has its own unit stays as it is written."""

    def change(value: Any, dimension: str) -> Any:
        with suppress(ValueError):
            own_unit = isinstance(value, str) and not BARE_NUMBER.fullmatch(value)
            if not own_unit and (
                isinstance(value, float) or not math.isclose(old.size(dimension), new.size(dimension))
            ):
                return tidy(old.read(value, dimension) / new.size(dimension))
        return value

    return _each_quantity(values, form, change)


def tidy(number: float) -> float:
    number = float(f"{number:.{FIGURES}g}") + 0.0
    return int(number) if number.is_integer() else number


def typed_lengths(data: Mapping[str, Any], form: Form) -> dict[str, float]:
    """Each length that is written as text, such as "16 in", as a bare number."""
    units, found = units_of(data), {}

    def note(value: Any, dimension: str) -> None:
        if dimension == "length" and isinstance(value, str):
            with suppress(ValueError):
                found[value] = units.read(value, dimension) / units.size(dimension)

    _each_quantity(data, form, note)
    return found
