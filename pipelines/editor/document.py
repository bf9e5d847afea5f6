"""The case that is being edited: its file, its unsaved edits, and the only files that the editor may touch."""

import hashlib
import json
import os
import re
import shutil
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pipelines.case.case import plain
from pipelines.case.files import decoded, named_files, read_bytes
from pipelines.case.reader import case_file, parsed
from pipelines.editor.toml_edits import for_the_page, with_data
from pipelines.errors import CaseError
from pipelines.output.files import RESERVED

UNTITLED = "untitled.toml"
FILE_NAME = re.compile(r'[^<>:"/\\|?*\x00-\x1f. -][^<>:"/\\|?*\x00-\x1f]{0,100}\.toml', re.IGNORECASE)
DATA_FILES = ".dxf", ".csv", ".tsv", ".txt", ".vtu", ".vtk"


class Conflict(Exception):
    """The user must choose. `kind` is "name" if a file name is wanted, or "disk" if the file has changed."""

    def __init__(self, kind: str, message: str) -> None:
        super().__init__(message)
        self.kind = kind


@dataclass(frozen=True)
class Original:
    """The text that edits are written into. With a `path` it is that file's, whose bytes had the `digest`."""

    name: str = UNTITLED
    text: str = ""
    path: Path | None = None
    digest: str | None = None
    line_end: str = "\n"

    @classmethod
    def of(cls, name: str, content: bytes, path: Path | None = None) -> "Original":
        line_end = "\r\n" if b"\r\n" in content.replace(b"\0", b"") else "\n"
        return cls(name, decoded(content, name), path, _digest(content) if path else None, line_end)


class Document:
    """`argument` is the command's CASE. Unsaved edits are kept in a draft, which the same command finds again."""

    def __init__(self, argument: str | None, home: Path) -> None:
        self.argument, self.home, self.version = argument, home, 0
        self.draft_fault, self.trusted = "", set[str]()
        self._open(self._given())
        self.restored = self._restore()

    def _given(self) -> Original:
        if self.argument is None:
            return Original()
        path = self.home / self.argument
        if path.suffix.lower() == ".toml" and not os.path.lexists(path) and path.parent.is_dir():
            return Original(self.argument, "", path)
        if not os.path.isfile(path):
            example = case_file(self.argument)
            return Original.of(example.name, read_bytes(example))
        return Original.of(self.argument, read_bytes(path), path)

    def _open(self, original: Original) -> None:
        self.data = self.saved = for_the_page(parsed(original.text, original.name))
        self.original, self.version = original, self.version + 1
        self.trusted = set(named_files(self.data)) if original.path else set()

    @property
    def name(self) -> str:
        return self.original.name

    @property
    def folder(self) -> Path:
        return self.original.path.parent if self.original.path else self.home

    @property
    def is_saved(self) -> bool:
        return self.data == self.saved and (self.original.digest is not None or not self.data)

    @property
    def has_changed_on_disk(self) -> bool:
        return self.original.path is not None and _digest_of(self.original.path) != self.original.digest

    def results(self, command: str) -> Path:
        return self.home / "results" / (Path(self.name).stem + f"-{command}" * (command != "run"))

    def require_own_files(self, data: dict[str, Any]) -> None:
        """The page can name a drawing, a table or a field in the case's folder, and no other file."""
        for name in set(named_files(data)) - self.trusted:
            with suppress(OSError, ValueError, RuntimeError):
                paths = [(self.folder / each).resolve() for each in (name, name.replace("\\", "/"))]
                if all(p.is_relative_to(self.folder.resolve()) and p.suffix.lower() in DATA_FILES for p in paths):
                    continue
            raise CaseError(
                f"{self.name}: {_key_of(data, name)}: the editor opens only {', '.join(DATA_FILES)} files in the "
                "case's folder, and those that the case file named when it was opened"
            )

    def stamp(self, data: dict[str, Any]) -> str:
        """It changes when a file that the case names does."""
        stamps = []
        with suppress(CaseError):
            self.require_own_files(data)
            for name in named_files(data):
                with suppress(OSError):
                    status = (self.folder / name.replace("\\", "/")).stat()
                    stamps.append(f"{status.st_mtime_ns}:{status.st_size}")
        return " ".join(stamps)

    def edit(self, data: dict[str, Any]) -> None:
        self.data, self.version = for_the_page(plain(data)), self.version + 1
        self._keep()

    def begin(self, data: dict[str, Any]) -> None:
        """Another member. It goes to the case's file only if that has nothing in it yet."""
        self._open(self.original if self.original.path and not self.saved else Original())
        self.restored = False
        self.edit(data)

    def load(self, name: str, content: bytes, from_a_file: bool) -> None:
        """A browser does not tell where a file is. One of that name and content in the working folder is that file."""
        name = name if FILE_NAME.fullmatch(name) else UNTITLED
        is_here = from_a_file and _digest_of(self.home / name) == _digest(content)
        self._open(Original.of(name, content, self.home / name if is_here else None))
        if is_here:
            self._discard_draft()
            self.argument = name
        self.restored = is_here and self._restore()
        self._keep()

    def reload(self) -> None:
        """Drops the edits."""
        path = self.original.path
        self._open(Original.of(self.name, read_bytes(path), path) if path and path.exists() else self._given())
        self.restored = False
        self._keep()

    def text(self) -> str:
        return with_data(self.original.text, self.data)

    def save(self, name: str | None = None, overwrite: bool = False) -> None:
        """Under a new `name` in the case's folder; or to its own file, if that is unchanged or to be overwritten."""
        self.require_own_files(self.data)
        path, text = self.original.path if name is None else self._new_path(name), self.text()
        if path is None:
            raise Conflict("name", "")
        if name is None and self.has_changed_on_disk:
            if not overwrite:
                raise Conflict("disk", f"{self.name} has changed on disk since it was opened here.")
            with suppress(CaseError, ValueError):  # its new comments are kept too
                text = with_data(decoded(read_bytes(path), path), self.data)
        if name is None and not self.has_changed_on_disk and self.is_saved and path.exists():
            return
        content = text.replace("\n", self.original.line_end).encode("utf-8")
        try:
            replace_file(path, content)
        except OSError as error:
            raise CaseError(f"{path}: it could not be saved ({error.strerror}); the file is as it was") from error
        self._discard_draft()
        self.argument = self.name if name is None else str(Path(self.name).with_name(path.name))
        self.original, self.saved, self.restored = Original.of(self.argument, content, path), self.data, False

    def _new_path(self, name: str) -> Path:
        name = name.strip() + ".toml" * (not name.strip().lower().endswith(".toml"))
        if not FILE_NAME.fullmatch(name) or RESERVED.fullmatch(name[: -len(".toml")]):
            raise Conflict("name", f"'{name}' is not a plain file name; write one such as wall.toml, with no folder.")
        if os.path.lexists(path := self.folder / name):
            raise Conflict("name", f"There is a file {name} already; choose another name.")
        return path

    @property
    def _draft(self) -> Path:
        name = self.argument or UNTITLED
        key = _digest(os.fsencode((self.home / name).resolve()) + b"?" * (self.argument is None))[:12]
        return self.home / "results" / Path(name).stem / f".strutline-draft-{key}.json"

    def _discard_draft(self) -> None:
        with suppress(OSError):
            self._draft.unlink()
            self._draft.parent.rmdir()
            self._draft.parent.parent.rmdir()

    def _keep(self) -> None:
        original, self.draft_fault = self.original, ""
        if self.is_saved:
            self._discard_draft()
            return
        draft = {"name": original.name, "text": original.text, "digest": original.digest, "data": self.data}
        try:
            self._draft.parent.mkdir(parents=True, exist_ok=True)
            replace_file(self._draft, json.dumps(draft | {"has_path": original.path is not None}).encode())
        except OSError as error:
            self.draft_fault = (
                f"Unsaved edits cannot be kept in {self._draft.parent} ({error.strerror}), so save often."
            )

    def _restore(self) -> bool:
        with suppress(OSError, ValueError, KeyError, TypeError):
            draft, given = json.loads(self._draft.read_text(encoding="utf-8")), self.original
            if (data := for_the_page(plain(dict(draft["data"])))) == self.data:
                return False
            saved, name = for_the_page(parsed(str(draft["text"]), self.name)), str(draft["name"])
            if draft["has_path"] and Path(name).name == Path(given.name).name:
                self.original = Original(given.name, draft["text"], given.path, draft["digest"], given.line_end)
            else:
                self.original = Original(name if FILE_NAME.fullmatch(name) else UNTITLED, draft["text"])
            self.data, self.saved = data, saved
            return True
        return False


def _key_of(data: dict[str, Any], name: str) -> str:
    for table, rows in data.items():
        for k, row in enumerate(rows if isinstance(rows, list) else [rows]):
            for key in (key for key in row if str(row[key]) == name) if isinstance(row, dict) else ():
                return f"{table}{f'[{k}]' * isinstance(rows, list)}.{key}"
    return name


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digest_of(path: Path) -> str | None:
    with suppress(CaseError):
        return _digest(read_bytes(path))
    return None


def replace_file(path: Path, content: bytes) -> None:
    """All of it or none. A link stays a link, and the file keeps its permissions."""
    path = path.resolve()
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError(13, "it is read-only")
    with tempfile.TemporaryDirectory(prefix=".strutline-saving-", dir=path.parent) as folder:
        with (new := Path(folder, "new")).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, new)
        new.replace(path)
