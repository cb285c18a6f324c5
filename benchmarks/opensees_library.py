"""Importing OpenSees, also on a system that has no BLAS."""

import ctypes
import importlib
import importlib.util
import os
from pathlib import Path
from types import ModuleType


def import_opensees() -> ModuleType:
    """Raises ImportError if it cannot run here."""
    _load_blas()
    try:
        return importlib.import_module("openseespy.opensees")
    except RuntimeError as error:  # its name for any failure to load
        raise ImportError(str(error)) from error


def _load_blas() -> None:
    """The Linux wheel has a BLAS, but its LAPACK looks only for the system's."""
    wheel = importlib.util.find_spec("openseespylinux")
    if wheel is None or wheel.origin is None:
        return
    folder = Path(wheel.origin).parent / "lib"
    try:
        ctypes.CDLL("libblas.so.3")
    except OSError:
        if (folder / "libblas.so.3").is_file():
            ctypes.CDLL(str(folder / "libblas.so.3"))
            # For the exported scripts, which run as processes of their own.
            searched = [os.environ.get("LD_LIBRARY_PATH"), str(folder)]
            os.environ["LD_LIBRARY_PATH"] = os.pathsep.join(filter(None, searched))
