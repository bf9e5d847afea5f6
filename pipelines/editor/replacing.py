"""Writing one file in one step."""

import os
import shutil
import tempfile
from pathlib import Path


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
