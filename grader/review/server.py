"""Serves the app on loopback."""

import gc
import getpass
import logging
import secrets

from waitress.server import create_server

from grader.classroom.desk import Desk
from grader.classroom.desk.checks import name_of
from grader.errors import GraderError
from grader.review.app import MAX_UPLOAD_BYTES, create_app
from grader.review.guard import Guard


def serve(desk: Desk, port: int, who: str | None) -> None:
    token = secrets.token_urlsafe(18)
    app = Guard(create_app(desk, name_of(_login() if who is None else who)), token)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        # One thread: marking holds the interpreter anyway, and neither a connection nor PDFium can be shared.
        server = create_server(
            app, host="127.0.0.1", port=port, threads=1, max_request_body_size=2 * MAX_UPLOAD_BYTES
        )
    except OSError as error:
        raise GraderError(
            f"Port {port} cannot be used ({error.strerror}); leave out --port to take any."
        ) from None
    address = f"http://127.0.0.1:{server.effective_port}/{token}/"  # type: ignore[union-attr]
    print(
        f"The review desk is at\n\n  {address}\n\nCtrl-C stops it. Each decision is saved at once.",
        flush=True,
    )
    desk.warm_up()
    gc.freeze()  # Searching all that start-up made for garbage would stall an answer now and then.
    server.run()


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "staff"
