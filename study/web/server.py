"""Listening: one port, served by waitress until Ctrl-C."""

import errno
import logging
import os
import socket
from collections.abc import Callable, Sequence
from contextlib import closing

from waitress.server import create_server

from study.base.errors import InputError
from study.web.app import create_app
from study.web.hosts import Hosts, is_loopback
from study.web.reading import Reader
from study.web.site import Site

_THREADS = 8  # progress is still answered while several pages wait to be drawn

_log = logging.getLogger(__name__)


def serve(
    db: str,
    host: str,
    port: int,
    allowed: Sequence[str],
    units: str,
    lang: str,
    announce: Callable[[str], None],
) -> None:
    if not host.strip():
        raise InputError("--host is empty; give an address, such as 127.0.0.1")
    with closing(Reader(db)) as reader:
        app = create_app(Site(reader, Hosts.of(host, allowed), units, lang))
        if not is_loopback(host):
            _log.warning(
                f"{host} is open to other machines, with no password and no encryption: "
                f"whoever can reach it can read every study in {reader.location}."
            )
        with listen(host, port) as listener:
            logging.getLogger("waitress.queue").setLevel(logging.ERROR)
            server = create_server(app, sockets=[listener], threads=_THREADS, max_request_body_size=1024)
            announce(_url(host, listener.getsockname()[1]))
            server.run()
    raise KeyboardInterrupt  # waitress returns only for Ctrl-C, which it swallows


def listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError, UnicodeError) as error:  # the last two are for a name that cannot be one
        number = getattr(error, "errno", None) or 0
        if number == errno.EADDRINUSE:
            raise InputError(
                f"port {port} of {host} is in use; give another --port, or --port 0 for any free one"
            ) from None
        cause = os.strerror(number) if number > 0 else "there is no such address"
        raise InputError(f"cannot listen on port {port} of {host}: {cause}") from None


def _url(host: str, port: int) -> str:
    name = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{name}:{port}/"
