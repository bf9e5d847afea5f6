"""The editor's routes: the page, its quick requests, its long work as a stream of events, and the results' files."""

import json
import mimetypes
import os
import traceback
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path
from typing import Any, get_type_hints

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Mount, Route

from pipelines.case.faults import first_fault
from pipelines.editor.actions import Actions
from pipelines.editor.analyses import input_key
from pipelines.editor.children import Children, Job, Message
from pipelines.editor.document import Conflict, Document
from pipelines.editor.downloads import Copies
from pipelines.editor.requests import Work
from pipelines.errors import exit_status, failure_message

PAGE = Path(__file__).parent / "page"
# Stated here, since Windows takes them from a registry that other programs get wrong.
TYPES = {
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".html": "text/html",
    ".png": "image/png",
}
OF_A_RESULT = (  # the report has a script of its own, which must not reach the editor's routes
    "sandbox allow-scripts allow-modals; default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    "script-src 'unsafe-inline'"
)
ACTIONS = (
    "setup status state edit begin example upload reload save drafts open_draft discard_draft publish starter convert "
    "paste steer"
)
COMMANDS = {"files": "run", "check": "check", "verify": "verify"}  # the jobs that write, and what they write as
HEARTBEAT = 0.25  # seconds between lines of a stream: only a write tells that the page has left it
NO_NEWS: Message = "event", {}
Endpoint = Callable[[Request], Awaitable[Response]]


def _answering(endpoint: Endpoint) -> Endpoint:
    async def answer(request: Request) -> Response:
        try:
            return await endpoint(request)
        except Conflict as conflict:
            return JSONResponse({"error": str(conflict), "conflict": conflict.kind}, 409)
        except ValidationError as error:
            return JSONResponse({"error": f"the request is not understood: {first_fault(error)}"}, 400)
        except Exception as error:
            if exit_status(error) is None and os.environ.get("STRUTLINE_DEBUG"):
                traceback.print_exc()
            return JSONResponse({"error": failure_message(error)}, 422 if exit_status(error) else 500)

    return answer


def _quick(action: Callable[[Any], dict[str, Any]]) -> Endpoint:
    model, *_ = get_type_hints(action).values()

    async def answer(request: Request) -> Response:
        return JSONResponse(await run_in_threadpool(action, model.model_validate_json(await request.body() or b"{}")))

    return answer


class Routes:
    def __init__(self, document: Document, children: Children, token: str, private: Path) -> None:
        self.document, self.children, self.token, self.copies = document, children, token, Copies(private)
        self.actions = Actions(document, self.copies)

    def app(self) -> Starlette:
        posts = {name: _quick(getattr(self.actions, name)) for name in ACTIONS.split()} | {"work": self.work}
        routes = [Route(f"/{name}", _answering(endpoint), methods=["POST"]) for name, endpoint in posts.items()]
        routes += [Route("/page/{name:path}", self.page), Route("/files/{id}/{name:path}", _answering(self.file))]
        return Starlette(routes=[Route("/", self.index), Mount(f"/{self.token}", routes=routes)])

    async def index(self, _: Request) -> Response:
        return HTMLResponse((PAGE / "index.html").read_text(encoding="utf-8").replace("TOKEN", self.token))

    async def page(self, request: Request) -> Response:
        known = {path.relative_to(PAGE).as_posix(): path for path in PAGE.rglob("*") if path.suffix in TYPES}
        if (path := known.get(request.path_params["name"])) is None:
            return JSONResponse({"error": "the page has no such file"}, 404)
        return Response(path.read_bytes(), media_type=TYPES[path.suffix])

    async def file(self, request: Request) -> Response:
        copy, name = self.copies.find(request.path_params["id"]), request.path_params["name"]
        content = await run_in_threadpool(copy.content, name) if copy else None
        if content is None:
            return JSONResponse({"error": "there is no such file among the results; ask for the files again"}, 404)
        kind = TYPES.get(Path(name).suffix) or mimetypes.guess_type(name)[0] or "application/octet-stream"
        headers = {} if name.endswith(".pdf") else {"Content-Security-Policy": OF_A_RESULT}  # a viewer needs no sandbox
        return Response(content, media_type=kind, headers=headers)

    async def work(self, request: Request) -> Response:
        work, document = Work.model_validate_json(await request.body()), self.document
        document.require_own_files(work.data)
        kept = {} if work.upload else self.actions.analyses.of(document, work.data)
        job = Job(
            work.kind,
            work.data,
            document.folder,
            _drawing_name(work.upload.name) if work.upload else document.name,
            document.results(COMMANDS.get(work.kind, "run")),
            self.copies.new_folder(),
            document.name + input_key(document, work.data),
            work.load_case,
            dict(kept),
            work.upload.content if work.upload else b"",
        )
        return StreamingResponse(self._events(job, kept), media_type="application/x-ndjson")

    async def _events(self, job: Job, kept: dict[str, bytes]) -> AsyncIterator[str]:
        """A line for each. If the page stops reading, the job's process is ended."""
        if (child := self.children.take()) is None:
            yield _line(_failure("too much is being worked on; wait for it, or cancel some"))
            return
        kind = ""
        try:
            child.start(job)
            while kind not in ("end", "died"):
                message = await run_in_threadpool(child.next_message, HEARTBEAT)
                kind, content = message or NO_NEWS
                if kind == "keep":
                    kept[content[0]] = content[1]
                elif kind == "copy":
                    self.copies.add(content)
                elif kind == "died":
                    yield _line(_failure(f"the process that was working on this died, with exit status {content}"))
                else:
                    yield _line(content | ({"end": True} if kind == "end" else {}))
        finally:
            self.children.give_back(child, kind == "end")


def _drawing_name(name: str) -> str:
    """It is only for messages, and for a file in a folder of its own."""
    return (
        "".join(c for c in name.removesuffix(".dxf") if c.isalnum() or c in "-_ ")[:60].strip() or "drawing"
    ) + ".dxf"


def _failure(text: str) -> dict[str, Any]:
    return {"fault": {"key": "", "text": text}, "end": True}


def _line(event: dict[str, Any]) -> str:
    return json.dumps(event, separators=(",", ":")) + "\n"
