"""Warnings about how a command is used. Those about the inputs themselves are kept: see `notices`."""

import logging

from study.inputs.notices import log_once
from study.inputs.source import Source


def warn_once(source: Source, *texts: str) -> None:
    for text in texts:
        log_once(source, logging.WARNING, text)
