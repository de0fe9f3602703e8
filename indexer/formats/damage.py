"""How a reader says that one record or row is beyond repair."""

from indexer.errors import SverkaError
from indexer.messages import N_


class Damaged(SverkaError):
    """One record cannot be read for certain. The rest of its file still can."""


CUT_OFF = N_("it is cut off")
