"""Lets a request through only if it comes from a page of ours, opened by someone who has the address."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from secrets import compare_digest
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wrappers import Response

_LOOPBACK = re.compile(r"(?:127\.0\.0\.1|localhost)(?::\d+)?", re.IGNORECASE)


@dataclass(frozen=True)
class Guard:
    """The token leads every path. A cookie would also be sent to every other port of this machine."""

    app: WSGIApplication
    token: str

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        given, slash, path = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if refusal := self._refusal(environ, given):
            return Response(refusal, 403, mimetype="text/plain")(environ, start_response)
        return self.app(environ | {"SCRIPT_NAME": f"/{given}", "PATH_INFO": slash + path}, start_response)

    def _refusal(self, environ: WSGIEnvironment, given: str) -> str | None:
        host = environ.get("HTTP_HOST", "")
        if not _LOOPBACK.fullmatch(host):
            return "The review desk answers only at 127.0.0.1 or localhost."
        if not compare_digest(given.encode(), self.token.encode()):
            return (
                "Open the whole address that `grader review` printed. It changes each time the desk starts."
            )
        ours = f"http://{host}"
        foreign = (
            environ.get("HTTP_ORIGIN", ours) != ours
            or environ.get("HTTP_SEC_FETCH_SITE", "none") not in ("none", "same-origin")
            or not environ.get("HTTP_REFERER", f"{ours}/").startswith(f"{ours}/")
        )
        if foreign and environ["REQUEST_METHOD"] not in ("GET", "HEAD"):
            return "A page of another site cannot save a decision."
        return None
