"""A case, made from the tables of a case file and found sound."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from pipelines.case.consistency import require_consistent
from pipelines.case.description import Description
from pipelines.case.faults import first_fault
from pipelines.case.frame_tables.load_cases import Imported, read_frame_tables
from pipelines.case.keys import with_values
from pipelines.case.schema.space import SpaceTables
from pipelines.case.schema.tables import Tables, UnitNames
from pipelines.case.shape import make_shape, with_regions
from pipelines.case.space.consistency import is_in_space, require_consistent_in_space
from pipelines.case.space.description import SpaceDescription
from pipelines.case.units import Units, unit_size
from pipelines.errors import BadKey, CaseError


@dataclass(frozen=True, eq=False, repr=False)
class Case(Description):
    """A member with its loads, read and found sound. Make one with `read_case` or `make_case`.

    `title`, `load_cases` and `data`, the case as it was written, are public. The rest is for Strutline's own use.
    """

    def with_values(self, values: dict[str, Any]) -> "Case":
        """A copy with other values at keys such as `concrete.fc` or `loads[0].width`."""
        return make_case(with_values(self.data, values), folder=self.folder, source=self.source)

    def __repr__(self) -> str:
        return f"<Case {self.title!r}>"


@dataclass(frozen=True, eq=False, repr=False)
class SpaceCase(Case, SpaceDescription):
    """One whose plates have three coordinates."""


def make_case(data: Mapping[str, Any], *, folder: str | os.PathLike[str] = ".", source: str = "case") -> Case:
    """A case from the tables of a case file. Files that it names are found in `folder`; messages call it `source`."""
    tidy, imported = plain(data), Imported()
    try:
        units = _units(tidy.get("units", {}))
        context, own = {"units": units}, SpaceTables.model_fields if is_in_space(tidy) else {}
        imported = read_frame_tables(tidy, Path(folder), units)
        typed = tidy | imported.rows
        tables = Tables.model_validate({key: typed[key] for key in typed if key not in own}, context=context)
        read = make_shape(tables.geometry, units, Path(folder))
        shape, warnings = with_regions(read.shape, tables.regions, units), (*read.warnings, *imported.warnings)
        parts = tidy, source, Path(folder).absolute(), units, tables, shape, warnings, read.account, imported
        if own:
            space = SpaceTables.model_validate({key: typed[key] for key in own if key in typed}, context=context)
            require_consistent_in_space(spatial := SpaceCase(*parts, space=space))
            return spatial
        require_consistent(case := Case(*parts))
    except ValidationError as error:
        raise CaseError(f"{source}: {imported.as_written(first_fault(error))}") from None
    except BadKey as error:
        raise CaseError(f"{source}: {error}") from None
    return case


def plain(value: Any) -> Any:
    """A deep copy in plain lists, dictionaries and numbers, whatever containers the caller used."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value.tolist() if hasattr(value, "tolist") else value


def _units(table: object) -> Units:
    try:
        names = UnitNames.model_validate(table).model_dump(exclude_none=True)
    except ValidationError as error:
        raise BadKey("units", first_fault(error)) from None
    for dimension, name in names.items():
        try:
            unit_size(name, dimension)
        except ValueError as error:
            raise BadKey(f"units.{dimension}", str(error)) from None
    return Units(**{dimension: name.strip() for dimension, name in names.items()})
