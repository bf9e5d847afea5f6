"""An editor in a process of its own, and a page on it in Chromium: for the tests, the benchmark and the pictures."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

LAPTOP = {"width": 1366, "height": 680}  # what a browser leaves of a screen of 1366 × 768
MAIN = "import sys; from pipelines.cli import main; sys.exit(main())"
PIXEL = """async ([point, k]) => {
  const page = document.querySelector("script").src;
  const { state } = await import(new URL("model/state.js", page));
  const { projector } = await import(new URL("sheet/camera.js", page));
  await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
  const [x, y] = projector(state.cameras[k])(point);
  const box = document.getElementById(`view-${k}`).getBoundingClientRect();
  return [box.x + x, box.y + y];
}"""

CASE = """async () => {
  const page = document.querySelector("script").src;
  const { state } = await import(new URL("model/state.js", page));
  const { sent } = await import(new URL("model/edits.js", page));
  while (!document.querySelector("header")) await new Promise(requestAnimationFrame);
  await sent();
  return state.data;
}"""
COPY = """(forms) => {
  const blobs = Object.entries(forms).map(([type, text]) => [type, new Blob([text], { type })]);
  return navigator.clipboard.write([new ClipboardItem(Object.fromEntries(blobs))]);
}"""


class Editor:
    def __init__(self, folder, *arguments, port=0):
        self.folder = Path(folder)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", MAIN, "edit", *arguments, "--port", str(port), "--no-browser"],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])},
            stdout=subprocess.PIPE,
            text=True,
        )
        self.address = self.process.stdout.readline().strip()
        self.port, self.token = urlsplit(self.address).port, self.address.partition("token=")[2]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        self.process.stdout.close()
        return self.process.wait(30)

    def request(self, method, path, body=None, **headers):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=300)
        connection.request(method, path, body, {"Connection": "close"} | headers)
        return connection.getresponse()

    def ask(self, action, **body):
        with self.request("POST", f"/{self.token}/{action}", json.dumps(body)) as answer:
            return json.load(answer)

    def work(self, kind, data, **more):
        """Yields each line of the job's stream. To leave the loop is to cancel the job."""
        with self.request("POST", f"/{self.token}/work", json.dumps({"kind": kind, "data": data, **more})) as answer:
            yield from map(json.loads, answer)


class Page:
    """Playwright's page, which takes places in the member's own coordinates too."""

    def __init__(self, page):
        self.page, self.errors, self.requests = page, [], []
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("request", lambda request: self.requests.append(request.url))

    def __getattr__(self, name):
        return getattr(self.page, name)

    def pixel(self, point, view=0):
        return self.page.evaluate(PIXEL, [list(point), view])

    def click_at(self, point, view=0):
        self.mouse.click(*self.pixel(point, view))

    def drag(self, start, end, view=0, drop=True):
        start, end = self.pixel(start, view), self.pixel(end, view)
        self.mouse.move(*start)
        self.mouse.down()
        self.mouse.move(*end, steps=4)
        if drop:
            self.mouse.up()

    def press_button(self, name):
        self.get_by_role("button", name=name, exact=True).last.click()

    def field(self, key):
        return self.locator(f'[name="{key}"]').last

    def enter(self, key, text):
        self.field(key).fill(str(text))
        self.field(key).press("Tab")

    def paste(self, key, text, html=""):
        """Through the browser's own clipboard, which has a spreadsheet's cells as text and as a table."""
        self.bring_to_front()
        self.field(key).click()
        self.evaluate(COPY, {"text/plain": text} | ({"text/html": html} if html else {}))
        self.keyboard.press("Control+v")

    def drop(self, path):
        """A file, as the desktop hands it to the browser."""
        session = self.context.new_cdp_session(self.page)
        data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            session.send("Input.dispatchDragEvent", {"type": kind, "x": 800, "y": 300, "data": data})

    def case(self):
        """The tables that the page has, once the server has them too."""
        return self.evaluate(CASE)

    def marked(self):
        """The keys of the fields that are marked as wrong."""
        self.pixel((0, 0))
        return self.locator("[aria-invalid]").evaluate_all("(fields) => fields.map(({ name }) => name)")

    def tab(self, name):
        self.get_by_role("tab", name=name).click()

    def verdict(self):
        """Once there is one for the present input."""
        self.pixel((0, 0))
        settled = "aside:not(:has(.job)) .verdict:is(.passes, .incomplete, .fails)"
        self.wait_for_function("(selector) => document.querySelector(selector)", arg=settled)
        return self.inner_text("#verdict")


@contextmanager
def chromium(path):
    """Yields a function that opens an address in a new page. All its pages share one profile."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        context = playwright.chromium.launch(executable_path=path).new_context(viewport=LAPTOP)
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        context.set_default_timeout(120_000)

        def visit(address):
            page = Page(context.new_page())
            page.goto(address)
            page.wait_for_selector("header")
            return page

        yield visit
