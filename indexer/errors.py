"""The one family of errors that Sverka shows to users. Each message names the cause and the place."""


class SverkaError(Exception):
    """Something the user can understand and mend; never shown with a traceback."""


class InputError(SverkaError):
    """A file, query or option cannot be used as given."""


class LimitError(InputError):
    """The input is past a stated limit."""


class NotFoundError(SverkaError):
    """No record has that id."""


class DatabaseError(SverkaError):
    """The database is missing, damaged, busy or from a newer release."""


class UnavailableError(DatabaseError):
    """The engine cannot answer now; the same request may work later."""
