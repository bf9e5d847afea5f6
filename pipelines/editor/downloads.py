"""The files of a result that the page may fetch: those that Strutline wrote there, and no others."""

import io
import zipfile
from pathlib import Path
from typing import Any

from pipelines.output.staging import our_files

BUNDLES = {"paraview.zip": (".vtm", ".vtu", ".vtp", ".pvd", ".py"), "all.zip": ("",)}


def listing(folder: Path) -> dict[str, Any]:
    names = sorted(our_files(folder))
    bundles = [name for name, endings in BUNDLES.items() if any(each.endswith(endings) for each in names)]
    return {"folder": str(folder), "names": [*bundles, *names]}


def content(folder: Path, name: str) -> bytes | None:
    names = our_files(folder)
    if name in names:
        return (folder / name).read_bytes()
    if name not in BUNDLES or not names:
        return None
    with zipfile.ZipFile(bundle := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for each in sorted(each for each in names if each.endswith(BUNDLES[name])):
            archive.write(folder / each, f"{folder.name}/{each}")
    return bundle.getvalue()
