"""Named tokens. Only a token's hash is kept; it is long and random, so a fast hash is as safe as a slow one."""

import re
import secrets
from collections.abc import Iterable
from hashlib import sha256
from typing import Literal, NamedTuple

from api.workspace import now
from indexer.engines.store import Item, Json, Store
from indexer.errors import ConflictError, InputError, NotFoundError

Role = Literal["reader", "cataloguer", "editor"]

COLLECTION = "tokens"
PREFIX = "sverka_"
SECRET = re.compile(PREFIX + "[0-9a-f]{40}")
LOCAL, ADMINISTRATOR = "local", "administrator"
"""The names of a user at the server's own machine, and of whoever holds the single token."""
_NAME = re.compile(r"\w[\w .@'-]{0,59}")


class Token(NamedTuple):
    name: str
    role: Role
    made: str
    withdrawn: str | None


def hash_of(secret: str) -> str:
    return sha256(secret.encode()).hexdigest()


def by_hash(items: Iterable[Item]) -> dict[str, Token]:
    """Withdrawn ones too: withdrawing the last token must not open the server."""
    return {item.value["hash"]: Token(*(item.value[field] for field in Token._fields)) for item in items}


def checked_name(name: str) -> str:
    name = " ".join(name.split())
    if not _NAME.fullmatch(name):
        raise InputError("A name is up to 60 letters, digits, blanks and . @ ' - _, not {!r}.", name[:80])
    return name


def list_tokens(store: Store) -> list[Token]:
    return list(by_hash(store.scan(COLLECTION)).values())


def make_token(store: Store, name: str, role: Role) -> str:
    """Returns the secret, which cannot be had again."""
    name, secret = checked_name(name), PREFIX + secrets.token_hex(20)
    if name.casefold() in (LOCAL, ADMINISTRATOR):
        raise InputError("The name {} is reserved. Choose another.", name)

    def make(old: Json | None) -> Json:
        if old and not old["withdrawn"]:
            raise ConflictError("{} has a token already. Withdraw it first.", old["name"])
        return {**Token(old["name"] if old else name, role, now(), None)._asdict(), "hash": hash_of(secret)}

    store.update(COLLECTION, name.casefold(), make)
    return secret


def withdraw_token(store: Store, name: str) -> None:
    def withdraw(old: Json | None) -> Json:
        if not old:
            raise NotFoundError("No token has the name {}.", name)
        return old | {"withdrawn": old["withdrawn"] or now()}

    store.update(COLLECTION, checked_name(name).casefold(), withdraw)
