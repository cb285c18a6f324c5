"""Starting the server, and whom it answers. Nothing here listens anywhere but on the loopback."""

import http.client
import mimetypes
import socket
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from study.base.errors import InputError
from study.web import server
from study.web.app import create_app
from study.web.hosts import Hosts
from study.web.reading import Reader
from study.web.site import Site


def test_a_missing_database_is_one_error_and_is_not_made(cli, tmp_path):
    ended = cli("serve", "--port", 0)
    assert ended.status == 2 and ended.err.startswith("Error: there is no database at study.db")
    assert ended.err.count("\n") == 1 and not (tmp_path / "study.db").exists()


def test_a_port_in_use_is_one_error(cli, served):
    port = urlsplit(served[0]).port
    ended = cli("serve", "--port", port, "--db", served[1])
    assert ended.status == 2 and ended.err.startswith(f"Error: port {port} of 127.0.0.1 is in use")
    assert ended.err.count("\n") == 1


@pytest.mark.parametrize(("flags", "host"), [((), "127.0.0.1"), (("--host", "0.0.0.0"), "0.0.0.0")])
def test_only_another_address_is_warned_of(cli, kinds, monkeypatch, flags, host):
    def refuse(asked, port):
        raise InputError(f"would listen on {asked}")

    monkeypatch.setattr(server, "listen", refuse)
    said = cli("serve", "--db", kinds, *flags).err
    assert f"would listen on {host}" in said and ("no password" in said) == bool(flags)


@pytest.mark.parametrize("path", ["/", "/api/campaigns", "/static/site.css", "/elsewhere"])
def test_a_foreign_host_header_is_refused(served, path):
    def status(host):
        connection = http.client.HTTPConnection(urlsplit(served[0]).netloc)
        connection.request("GET", path, headers={"Host": host})
        with connection.getresponse() as response:
            return response.status

    assert status("bridges.example") == 403 != status("localhost:9000")


def test_static_files_have_their_types_whatever_the_system_says(tmp_path, monkeypatch):
    """On Windows, Python takes the types from the registry, which any program may change."""
    expected = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
    mimetypes.init()
    for suffix in expected:
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    (tmp_path / "empty.db").touch()
    with closing(Reader(str(tmp_path / "empty.db"))) as reader:
        app = create_app(Site(reader, Hosts.of("127.0.0.1", []), "si", "en"))
        for file in Path(app.static_folder).iterdir():
            with app.test_client().get(f"/static/{file.name}") as response:
                assert (response.status_code, response.mimetype) == (200, expected[file.suffix])
        assert app.test_client().get("/static/missing.js").mimetype == "text/html"


def test_which_names_are_answered():
    local, shared = Hosts.of("127.0.0.1", []), Hosts.of("0.0.0.0", ["Lab.example"])
    for header in ("localhost", "LOCALHOST:80", "127.0.0.1:8765", "[::1]:8765"):
        assert local.accepts(header) and shared.accepts(header)
    for header in ("192.0.2.7:8765", "lab.example:8765"):
        assert shared.accepts(header) and not local.accepts(header)
    for header in ("", "localhost.example", "127.0.0.1.example", "localhost:80@other.example"):
        assert not local.accepts(header) and not shared.accepts(header)
    assert shared.accepts(socket.gethostname())
