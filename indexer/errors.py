"""The one family of errors that Sverka shows to users. Each message names the cause and the place."""

from indexer.messages import say


class SverkaError(Exception):
    """Something the user can understand and mend; never shown with a traceback."""

    def __init__(self, message: str, *values: object) -> None:
        super().__init__(say(message, *values))


class InputError(SverkaError):
    """A file, query or option cannot be used as given."""


class LimitError(InputError):
    """The input is past a stated limit."""


class NotFoundError(SverkaError):
    """No record has that id."""


class NotAllowedError(SverkaError):
    """It is someone else's to do."""


class ConflictError(SverkaError):
    """What was to be changed is no longer as its user saw it."""


class DatabaseError(SverkaError):
    """The database is missing, damaged, busy or from a newer release."""


class UnavailableError(DatabaseError):
    """The engine cannot answer now; the same request may work later."""


class NotSavedError(DatabaseError):
    """Users' work cannot be written: the disk is full or read-only, or the cluster refuses."""
