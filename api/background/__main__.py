"""The other process. Its work comes on standard input, which the server holds open for as long as it lives."""

import os
import pickle
import signal
import sys
import threading

from api.messages import speaking
from indexer import errors
from indexer.errors import UnavailableError
from indexer.garbage import collect_rarely

collect_rarely()
if hasattr(os, "nice"):
    os.nice(10)
signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C, the server ends us
work, language = pickle.load(sys.stdin.buffer)

# On Windows a new process hangs at its start while its parent is reading their standard input (python/cpython#78961).
# So the server's pipe moves to a descriptor that no child inherits.
server = os.dup(sys.stdin.fileno())
with open(os.devnull, "rb") as nothing:
    os.dup2(nothing.fileno(), sys.stdin.fileno())


def end_with_server() -> None:
    while os.read(server, 1):
        pass
    os._exit(1)


threading.Thread(target=end_with_server, daemon=True).start()
with speaking(language):
    try:
        outcome = work()
    except errors.SverkaError as error:  # a subclass from elsewhere may not survive pickling
        outcome = next(kind for kind in type(error).__mro__ if kind.__module__ == errors.__name__)(str(error))
    except OSError as error:
        outcome = UnavailableError("The server's working files cannot be used: {}", error)
pickle.dump(outcome, sys.stdout.buffer)
