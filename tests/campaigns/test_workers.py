"""A worker that dies halfway through sending its result, which joblib's pool alone never notices."""

import subprocess
import sys

import pytest

SCRIPT = """
import os, struct, sys, time
from multiprocessing.connection import Connection
from pathlib import Path
from study.campaigns.workers import Workers

def task(mark, dies):
    def send_half(self, data):
        self._send(struct.pack("!i", len(data)) + bytes(data[: len(data) // 2]))
        mark.touch()
        os._exit(1) if dies else time.sleep(600)

    if not mark.exists():
        Connection._send_bytes = send_half
    return "whole"

workers, mark, dies = Workers(2), Path("sent half").absolute(), sys.argv[1] == "dies"
job = workers.send(task, mark, dies)
while not mark.exists():
    time.sleep(0.05)
print(workers.first_done([job]).future.result() if dies else "stopped")
workers.close()
"""


@pytest.mark.parametrize(("fate", "printed"), [("dies", "whole"), ("is stopped", "stopped")])
def test_half_a_result_hangs_nothing(fate, printed, tmp_path):
    command = [sys.executable, "-c", SCRIPT, fate]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert (ended.returncode, ended.stdout.strip()) == (0, printed), ended.stderr
    assert "Traceback" not in ended.stderr
