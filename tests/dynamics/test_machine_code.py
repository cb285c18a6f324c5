"""The cache of compiled kernels, as processes share it."""

import os
import subprocess
import sys

from tests.processes import finish

SHAKE = """
import logging
import numpy as np
from study.dynamics.time_history import time_history
from study.structure.kinds import assemble
from study.structure.oscillator import oscillators

logging.basicConfig(level=logging.INFO)
system = assemble(oscillators(np.linspace(0.3, 2, 32), 0.2, 0.05, 0.05, 0.4))
print(time_history(system, 5 * np.sin(np.arange(500) / 9), 0.01).peaks.tolist())
"""


def test_a_shape_is_compiled_once_for_all_processes_and_again_if_its_file_is_spoilt(tmp_path):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    options["env"] = os.environ | {"STUDY_CACHE": str(tmp_path)}

    def at_once(count):
        started = [subprocess.Popen([sys.executable, "-c", SHAKE], **options) for _ in range(count)]
        ended = list(map(finish, started))
        return {out for out, _ in ended}, sum("Compiling" in err for _, err in ended)

    peaks, compiled = at_once(3)
    assert len(peaks) == compiled == 1
    [kernel] = tmp_path.glob("*/*.o")
    kernel.write_bytes(kernel.read_bytes()[:-100])
    assert at_once(1) == (peaks, 1)
