"""What every request must pass: this machine's own address, the editor's own page, the token, and a limit on size."""

import secrets
from urllib.parse import parse_qs

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from pipelines.case.files import MOST_BYTES

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
TOO_LARGE = 413, f"the request is larger than the limit of {MOST_BYTES // 10**6} MB"


class Guard:
    """The page's address has the token as its query, and all that the page fetches has it as its first folder.

    No cookie holds it, since a browser would send that to every other port of this machine too.
    """

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self.app, self.token = app, token
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    def _refusal(self, scope: Scope) -> tuple[int, str] | None:
        headers, query = Headers(scope=scope), parse_qs(scope["query_string"].decode("latin-1"))
        host = ",".join(headers.getlist("host")).lower()
        if host not in self.hosts:
            return 403, "the editor answers only at its own address"
        if any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return 403, "the editor answers only its own page"
        token = query.get("token", [""])[0] if scope["path"] == "/" else scope["path"].partition("/")[2].split("/")[0]
        if not secrets.compare_digest(token.encode("utf-8", "replace"), self.token.encode()):
            return 403, "the token is missing or out of date; open the address that `strutline edit` printed"
        return TOO_LARGE if int(headers.get("content-length", 0)) > MOST_BYTES else None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        async def replayed() -> Message:
            return whole.pop() if whole else await receive()

        refusal, body, more = self._refusal(scope), bytearray(), True
        while more and refusal is None:  # a request need not state its length
            message = await receive()
            if message["type"] == "http.disconnect":
                return
            body += message.get("body", b"")
            more, refusal = message.get("more_body", False), TOO_LARGE if len(body) > MOST_BYTES else None
        whole: list[Message] = [{"type": "http.request", "body": bytes(body)}]
        answer = self.app if refusal is None else JSONResponse({"error": refusal[1]}, refusal[0])
        await answer(scope, replayed, with_headers)
