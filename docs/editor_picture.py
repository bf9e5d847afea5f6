"""Makes `gallery/editor.png`. It needs Chromium: python docs/editor_picture.py"""

import shutil
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
from benchmarks.editor_session import Editor, chromium

if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as folder,
        Editor(folder, "wall-with-opening") as editor,
        chromium(shutil.which("chromium")) as visit,
    ):
        page = visit(editor.address)
        page.set_viewport_size({"width": 1366, "height": 800})
        page.verdict()
        page.tab("Shape")
        page.locator('#view-0 [data-subject="N5"] .core').click()
        page.pixel((0, 0))
        page.screenshot(path=Path(__file__).parent / "gallery/editor.png")
