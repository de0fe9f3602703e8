"""Files that commands write. Each is tried before the work, and a finished one is never thrown away."""

import gzip
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from typing import BinaryIO, cast

from indexer.engines.embedded.engine import is_part_of_a_database
from indexer.errors import InputError
from indexer.messages import say


@contextmanager
def open_output(path: Path | None, *, pack: bool = True) -> Iterator[BinaryIO]:
    with open_outputs([path], pack=pack) as (out,):
        yield out


@contextmanager
def open_outputs(paths: Sequence[Path | None], *, pack: bool = True) -> Iterator[list[BinaryIO]]:
    """None is standard output. A name that ends in .gz is packed, unless the caller does that."""
    kept_aside: list[str] = []
    with ExitStack() as stack:
        yield [stack.enter_context(_opened(path, pack, kept_aside)) for path in paths]
    if kept_aside:  # only now, or the other files would be dropped
        raise InputError("\n".join(kept_aside))


@contextmanager
def _opened(path: Path | None, pack: bool, kept_aside: list[str]) -> Iterator[BinaryIO]:
    if path is None:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    is_stream = path.exists() and not path.is_file()  # a pipe or a device cannot be swapped
    with open(path, "wb") if is_stream else _replacing(path, kept_aside) as out:
        if pack and path.suffix.lower() == ".gz":
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=out, mtime=0) as compressed:
                yield cast(BinaryIO, compressed)
        else:
            yield out


@contextmanager
def _replacing(path: Path, kept_aside: list[str]) -> Iterator[BinaryIO]:
    """Write beside the file, and take its place only when everything is on the disk."""
    target = path.resolve()
    if is_part_of_a_database(target):
        raise InputError("{} is part of a database: choose another name", path)
    if _is_held(target):
        raise InputError("{} is open in another program, such as Excel: close it, or choose another name", path)
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
    try:
        with open(draft, "wb") as out:
            if target.exists():
                shutil.copymode(target, draft)
            yield out
            out.flush()
            os.fsync(out.fileno())
    except BaseException as error:
        draft.unlink(missing_ok=True)
        if isinstance(error, OSError) and error.filename in (None, str(draft)):
            raise InputError("{} was not written: {}", path, error) from error
        raise
    try:
        draft.replace(target)
    except OSError as error:
        kept = _keep_aside(draft, target)
        kept_aside.append(say("{} could not be replaced ({}), so the result is in {}", path, error, kept))


def _is_held(path: Path) -> bool:
    """Windows refuses a file that a program has open, though its rights allow writing."""
    try:
        os.close(os.open(path, os.O_RDWR))
    except OSError as error:
        return isinstance(error, PermissionError) and os.access(path, os.R_OK | os.W_OK)
    return False


def _keep_aside(draft: Path, target: Path) -> Path:
    ending = "".join(target.suffixes[-2 if target.suffix.lower() == ".gz" else -1 :])
    names = (target.with_name(f"{target.name.removesuffix(ending)} ({number}){ending}") for number in count(2))
    try:
        return draft.rename(next(name for name in names if not name.exists()))
    except OSError:
        return draft
