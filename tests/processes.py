"""`study` as a process of its own, to be watched, interrupted and killed."""

import json
import socket
import subprocess
import sys
import time

from sqlalchemy import text

from study.base.errors import InputError
from study.store.database import Store


def start(*arguments, **options):
    command = [sys.executable, "-m", "study", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def finish(process, status=0):
    """Its standard output and error, once it has ended with this status."""
    out, err = process.communicate(timeout=300)
    assert process.returncode == status, err
    assert "Traceback" not in err, err
    return out, err


def result_of(process):
    return json.loads(finish(process)[0])


def wait_for(condition, process=None):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        assert process is None or process.poll() is None, process.communicate()
        time.sleep(0.03)
    return found


def query(database, sql):
    with Store(database, create=False) as store:
        return [tuple(row) for row in store.rows(text(sql))]


def analyses_in(database):
    try:
        return query(database, "SELECT count(*) FROM analyses")[0][0]
    except InputError:  # not made yet
        return 0


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def findings(result):
    """A result without what depends on the database that it ran on."""
    return {key: value for key, value in result.items() if key not in ("campaign", "analyses")}
