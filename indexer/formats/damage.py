"""How a reader says that one record or row is beyond repair."""


class Damaged(Exception):
    """One record cannot be read for certain. The rest of its file still can."""


CUT_OFF = "it is cut off"
