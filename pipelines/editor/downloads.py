"""The files of a result that the page may fetch.

They come from a copy that only the editor writes. The folder under `results/` may be written again by a command, or be
deleted, while the page still shows the result.
"""

import io
import secrets
import shutil
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipelines.output.staging import checksum, our_files, staged

BUNDLES = {"paraview.zip": (".vtm", ".vtu", ".vtp", ".pvd", ".py"), "all.zip": ("",)}
MOST_COPIES = 2  # of each command: a job may be cancelled, and two windows may show two results


@dataclass(frozen=True)
class Copy:
    """One result's files in a private `folder`. The user has them in `out`, where no file of `inputs` is touched."""

    command: str
    folder: Path
    out: Path
    inputs: Sequence[Path]

    def publish(self) -> None:
        """Writes the files to `out`, unless they are all there as they were made."""
        files = our_files(self.folder)
        if our_files(self.out) == files and all(checksum(self.out / name) == total for name, total in files.items()):
            return
        with staged(self.out, tuple(self.inputs)) as stage:
            for name in files:
                (stage / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(self.folder / name, stage / name)

    def listing(self) -> dict[str, Any]:
        names = sorted(our_files(self.folder))
        bundles = [name for name, endings in BUNDLES.items() if any(each.endswith(endings) for each in names)]
        return {"id": self.folder.name, "folder": str(self.out), "names": [*bundles, *names]}

    def content(self, name: str) -> bytes | None:
        names = our_files(self.folder)
        if name in names:
            return (self.folder / name).read_bytes()
        if name not in BUNDLES or not names:
            return None
        with zipfile.ZipFile(bundle := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for each in sorted(each for each in names if each.endswith(BUNDLES[name])):
                archive.write(self.folder / each, f"{self.out.name}/{each}")
        return bundle.getvalue()


class Copies:
    """The newest of each command, by their ids, in folders under `root`."""

    def __init__(self, root: Path) -> None:
        self.root, self.kept = root, dict[str, Copy]()

    def new_folder(self) -> Path:
        return self.root / secrets.token_hex(8)

    def add(self, copy: Copy) -> None:
        self.kept[copy.folder.name] = copy
        for old in [each for each in self.kept.values() if each.command == copy.command][:-MOST_COPIES]:
            del self.kept[old.folder.name]
            shutil.rmtree(old.folder, ignore_errors=True)

    def find(self, identity: str) -> Copy | None:
        copy = self.kept.get(identity)
        return copy if copy and our_files(copy.folder) else None
