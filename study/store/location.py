"""Where a database is, from whatever was typed. No message repeats what could hold a password."""

import importlib.util
import os
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import parse_qsl, unquote

from study.base.errors import InputError
from study.base.file_names import readable
from study.base.passwords import PASSWORD_KEY, without

_FORMS = 'give the path of an SQLite file, postgresql://USER@HOST:PORT/NAME or "host=HOST dbname=NAME"'
_UNREADABLE = f"the database's address cannot be read; {_FORMS}"
_BLANK = r"[\s\ufeff\u200b]*"
_QUOTE = r"[\\^]?[\"'`“”‘’<>]"
# What a shell or an env file leaves round a value.
_VARIABLE = r"(?:export |set |\$env:)?(?:STUDY_DB|DATABASE_URL)\s*="
_WRAPPED = re.compile(rf"{_BLANK}(?:{_VARIABLE}(.*?)|{_QUOTE}(.*?)(?:{_QUOTE})?|(.*?)){_BLANK}", re.DOTALL)
# libpq's, and those of other drivers' connection strings.
_KEYWORD = (
    r"(?:host\w*|port|db\w*|user\w*|pass\w*|service|ssl\w+|options|connect_timeout|application_name"
    r"|target_session_attrs|server|database|data source|driver|dsn|uid|pwd)\s*="
)
_SECRET = re.compile(rf"\w\w\W?:\s*[/\\]|:.*@|(?:\b|_|pg|ssl){PASSWORD_KEY}", re.IGNORECASE | re.DOTALL)
_NEAR_MISS = re.compile(
    rf"^(?:postgres\w*|pg|psql|jdbc|mysql|sqlite3?|file)(?:\+\w+)?(?:[:;]|//)|^psql |:\d{{4,5}}(?:[/:]|$)"
    rf"|(?:^|[\s;,?&]){_KEYWORD}",
    re.IGNORECASE,
)
_HOST_AND_PORT = re.compile(r"(?:\[(.*)\]|([^:]*))(?::(.*))?", re.DOTALL)
_HOST = re.compile(r"[\w.-]*|[/@][^:]*|[A-Za-z]:[/\\].*|[\da-fA-F.]*:[\da-fA-F.]*:[\da-fA-F:.]*(?:%\w+)?")


@dataclass(frozen=True, repr=False)
class Location:
    file: Path | None = None
    server: dict[str, str] = field(default_factory=dict)  # by libpq's keywords

    def __str__(self) -> str:
        if self.file:
            return readable(str(self.file))
        hosts = (self.server.get("host") or self.server.get("hostaddr", "")).split(",")
        ports = self.server.get("port", "").split(",")
        places = ",".join(
            (f"[{host}]" if ":" in host else host.replace("/", "%2F")) + (f":{port}" if port else "")
            for host, port in zip(hosts, ports * len(hosts), strict=False)
        )
        user = self.server.get("user", "")
        user = user and ("***@" if user in self._secrets else f"{user}@")
        service = f"?service={self.server['service']}" if "service" in self.server else ""
        return f"postgresql://{user}{places}/{self.server.get('dbname', '')}{service}"

    @property
    def _secrets(self) -> list[str]:
        # An odd user may be a user and a password with the wrong sign between them.
        user = self.server.get("user", "")
        odd = [] if re.fullmatch(r"[\w-]*", user) else [user, user[:63]]  # the server cuts it short
        return odd + [value for key, value in self.server.items() if key.endswith(("password", "secret"))]

    def is_same(self, other: "Location") -> bool:
        with suppress(OSError):
            if self.file and other.file:
                return self.file.samefile(other.file)
        return self == other

    def cause(self, error: BaseException) -> str:
        """The first line of the driver's own message."""
        cause = str(getattr(error, "orig", None) or getattr(error, "strerror", None) or error)
        for secret in self._secrets:
            cause = without(cause, secret)
        return cause.strip().partition("\n")[0] or type(error).__name__


def locate(database: str | Path) -> Location:
    typed = text = str(database)
    while (match := _WRAPPED.fullmatch(text)) and (inner := match[match.lastindex or 0]) != text:
        text = inner
    if url := re.match(r"([a-z][a-z\d]+)(?:\+\w+)?://(.*)", text, re.IGNORECASE | re.DOTALL):
        scheme, rest = url[1].lower(), url[2]
        if scheme in ("postgresql", "postgres"):
            return _server(_url_parameters(rest))
        if scheme == "sqlite":
            return _file(unquote(rest.partition("?")[0].partition("/")[2], errors="surrogateescape"))
        raise InputError(f"{scheme} databases are not supported; {_FORMS}")
    if re.match(r"\w+\s*=", text) and re.search(rf"(?:^|\s){_KEYWORD}", text):
        return _server(None, text)
    return _file(typed if os.path.isfile(typed) else text)  # noqa: PTH113  (never raises)


def _file(text: str) -> Location:
    if not text.strip() or text == ":memory:":
        raise InputError(f"results need a database that lasts; {_FORMS}")
    text = os.path.expanduser(text)  # noqa: PTH111  (never raises)
    # Folders that exist may be called anything, and ./ says that a file is meant.
    folder = next((str(up) for up in Path(text).parents if os.path.isdir(up)), "")  # noqa: PTH112
    rest = unicodedata.normalize("NFKC", unquote(text.removeprefix(folder)))
    if _SECRET.search(rest) or "\0" in text or (not text.startswith(folder) and _NEAR_MISS.search(rest)):
        raise InputError(_UNREADABLE)
    return Location(Path(text))


def _url_parameters(rest: str) -> dict[str, str]:
    """As libpq reads a URL, but a password may also hold @, /, % and spaces as they are."""
    query = ""
    for mark in re.finditer(r"\?(?=\w+=)", rest):
        before, after = rest[: mark.start()], rest[mark.end() :]
        after_hosts = re.fullmatch(r"(?:[^:,/]*(?::\d+)?,)*[^:,/]*(?::\d+)?/.*", before.rpartition("@")[2])
        if after_hosts or "@" not in after or re.match(_KEYWORD, after, re.IGNORECASE):
            rest, query = before, after
            break
    credentials, _, rest = rest.rpartition("@")
    user, _, password = credentials.partition(":")
    places, _, name = rest.removesuffix("?").partition("/")
    if "/" in user or "?" in name:
        raise InputError(_UNREADABLE)
    found = {"user": unquote(user), "password": unquote(password), "dbname": unquote(name)}
    try:
        options = parse_qsl(query.rstrip("&"), keep_blank_values=True, strict_parsing=bool(query))
    except ValueError:
        raise InputError("after its ?, the database's URL takes KEY=VALUE&...; write an & as %26") from None
    hosts = [value for key, value in options if key == "host"]
    if len(hosts) > 1 or any(re.fullmatch(r"[^:]+:\d+", host) for host in hosts):  # as SQLAlchemy has them
        places, options = ",".join(hosts), [option for option in options if option[0] != "host"]
    pairs = [pair for place in places.split(",") if (pair := _HOST_AND_PORT.fullmatch(place))]
    found["host"] = ",".join(unquote(pair[1] or pair[2] or "") for pair in pairs)
    found["port"] = ",".join(pair[3] or "" for pair in pairs)
    return {key: value for key, value in (found | dict(options)).items() if value.strip(",")}


def _server(parameters: dict[str, str] | None, keywords: str = "") -> Location:
    if importlib.util.find_spec("psycopg") is None:
        raise InputError('PostgreSQL needs the extra bridge-study[postgres]: pip install ".[postgres]"')
    from psycopg import Error, conninfo

    try:
        parsed = conninfo.conninfo_to_dict(conninfo.make_conninfo(keywords, **(parameters or {})))
    except (Error, ValueError, TypeError):
        parsed = None  # raised below, so that the driver's message is not even its context
    if parsed is None or "\0" in keywords + "".join((parameters or {}).values()):
        raise InputError(
            "the database's address has a setting that PostgreSQL does not know, or a value with a space "
            f"that is not in single quotes; {_FORMS}"
        )
    server = {key: str(value) for key, value in parsed.items()}
    for port in filter(None, server.get("port", "").split(",")):
        if not (re.fullmatch("[0-9]{1,5}", port) and 0 < int(port) < 2**16):
            raise InputError(f"the database's port must be a number from 1 to 65535; {_FORMS}")
    # Messages show these, and a slip may have run a password into one.
    shown = [value for key, value in server.items() if not key.endswith(("password", "secret"))]
    if (
        any(re.search(rf"{PASSWORD_KEY}|://", value, re.IGNORECASE) for value in shown)
        or re.search("=|:.*@", server.get("dbname", ""))
        or not all(_HOST.fullmatch(host) for host in server.get("host", "").split(","))
    ):
        raise InputError(_UNREADABLE)
    return Location(server=server)
