"""Telling that the holder of a lease is dead, without waiting for the lease to run out."""

import os
from typing import Any


def _process_space() -> str:
    """Equal for two processes only if they mean the same by a process id; empty where that cannot be known."""
    try:
        with open("/proc/sys/kernel/random/boot_id", encoding="ascii") as boot:
            return boot.read().strip() + os.readlink("/proc/self/ns/pid")
    except OSError:
        return ""


def this_process() -> dict[str, Any]:
    return {"pid": os.getpid(), "space": _process_space()}


def has_died(holder: dict[str, Any]) -> bool:
    if not holder["space"] or holder["space"] != _process_space():
        return False
    try:
        os.kill(holder["pid"], 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False
