"""The server's log: one JSON object a line on standard error, with no secret in it."""

import re
import sys
import traceback
from contextlib import suppress
from datetime import UTC, datetime

import orjson

from api.http.settings import Settings
from api.workspace.tokens import SECRET

CREDENTIALS = re.compile(r"(?<=://)[^/\s]*@")


def write_log(**fields: object) -> None:
    with suppress(OSError, ValueError):  # a closed or full log must not fail the request
        sys.stderr.write(orjson.dumps({"time": datetime.now(UTC), **fields}).decode() + "\n")


def without_secrets(text: str, settings: Settings) -> str:
    text = CREDENTIALS.sub("***@", text.encode(errors="replace").decode())
    text = SECRET.sub("***", text)
    return text.replace(settings.token, "***") if settings.token else text


def log_fault(error: BaseException, settings: Settings) -> None:
    write_log(event="fault", traceback=without_secrets("".join(traceback.format_exception(error)), settings))
