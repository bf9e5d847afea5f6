import base64

import pytest

from benchmarks.editor_session import Editor, chromium
from pipelines.output.toml_files import as_toml


@pytest.fixture(scope="module")
def browser(program):
    with chromium(program("chromium")) as open_page:
        yield open_page


@pytest.fixture
def visit(browser):
    """No page may have a fault in its script, or fetch from anywhere but its own server."""
    pages = []
    yield lambda address: pages.append(browser(address)) or pages[-1]
    for page in pages:
        page.close()
    assert [error for page in pages for error in page.errors] == []
    assert [url for page in pages for url in page.requests if not url.startswith(("http://127.0.0.1:", "data:"))] == []


@pytest.fixture(scope="module")
def shared_editor(tmp_path_factory):
    with Editor(tmp_path_factory.mktemp("shared")) as editor:
        yield editor


@pytest.fixture
def opened(shared_editor, visit):
    """A page on the shared editor, whose case is a file `case.toml` of these tables, or of this text."""

    def open_case(case):
        content = (case if isinstance(case, str) else as_toml(case)).encode()
        (shared_editor.folder / "case.toml").write_bytes(content)
        shared_editor.ask("upload", name="case.toml", content=base64.b64encode(content).decode())
        return visit(shared_editor.address)

    return open_case


@pytest.fixture
def unfinished(beam):
    """The beam with no steel, so that an edit starts no run."""
    return {key: table for key, table in beam.items() if key != "steel"}
