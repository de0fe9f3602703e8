"""`sverka tokens`."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Annotated

import typer

from api.cli.options import DEFAULT_DB, AsJson, Db
from api.cli.printing import print_json
from api.workspace.tokens import Role, list_tokens, make_token, withdraw_token
from api.workspace.watched import until_seen
from indexer.engines import open_engine
from indexer.engines.store import Store
from indexer.messages import name_of, say

Name = Annotated[str, typer.Argument(metavar="NAME", help="Whose token it is. Their work is signed with this name.")]

commands = typer.Typer(name="tokens", help="Make, list and withdraw named tokens.", no_args_is_help=True)


@contextmanager
def open_store(db: str) -> Iterator[Store]:
    with closing(open_engine(db)) as engine:
        engine.snapshot()  # with a mistyped --db, the real server would stay open
        yield engine.store


@commands.command()
def create(
    name: Name,
    role: Annotated[Role, typer.Option(help="A cataloguer also checks and proposes; an editor also decides.")],
    db: Db = DEFAULT_DB,
) -> None:
    """Make a token and print it, this once. From the first one on, servers of this database ask for a token."""
    with open_store(db) as store:
        typer.echo(make_token(store, name, role))
    until_seen()
    typer.echo(say("Keep the token now: it cannot be shown again."), err=True)


@commands.command("list")
def list_(as_json: AsJson = False, db: Db = DEFAULT_DB) -> None:
    """List the names and roles."""
    with open_store(db) as store:
        tokens = list_tokens(store)
    if as_json:
        return print_json({"tokens": [token._asdict() for token in tokens]})
    if not tokens:
        typer.echo(say("There are no named tokens."))
    width = max((len(token.name) for token in tokens), default=0)
    for name, role, made, withdrawn in tokens:
        state = say("withdrawn on {}", withdrawn[:10]) if withdrawn else say("made on {}", made[:10])
        typer.echo(f"{name:{width}}  {name_of(role):12}  {state}")


@commands.command()
def withdraw(name: Name, db: Db = DEFAULT_DB) -> None:
    """Withdraw a token. Running servers refuse it at once."""
    with open_store(db) as store:
        withdraw_token(store, name)
    until_seen()
    typer.echo(say("The token of {} is withdrawn.", name))
