"""Keeping a password out of messages, wherever its URL was typed."""

import re

PASSWORD_KEY = r"(?:pass(?:w\w*)?|pwd)['\"]?\s*="
# The colon of a port is no password's.
_IN_URL = re.compile(r"(\w\w:[/\\]+[^\s:/]*:)(?!\d+(?:,\S+)?/[^@\s]*(?:\s|$)).*@")
_AS_KEYWORD = re.compile(r"(password\s*=\s*)(?:'(?:\\.|[^'])*'|\S+)", re.IGNORECASE)


def without_passwords(message: str) -> str:
    return _AS_KEYWORD.sub(r"\1***", _IN_URL.sub(r"\1***@", message))


def without(message: str, secret: str) -> str:
    return re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", "***", message) if secret else message
