"""Prints all that a program can rely on, a fact to a line. It is run on a release's code and on today's."""

import csv
import io
import json
import sys
import time
from pathlib import Path
from typing import get_args

from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient
from typer.main import get_command
from typer.testing import CliRunner

from api.cli.main import app
from api.http.app import create_app
from api.http.settings import Settings

LIST = "name,region\nБостон,США\nТолстой,\n"
GOLD = "query,id\nБостон,nowhere\nТомск,\n"


def choices_of(parameter):
    if hasattr(parameter, "type"):  # while Typer was built on Click
        return getattr(parameter.type, "choices", ())
    return [value for value in get_args(parameter.type_descriptor.annotation) if isinstance(value, str)]


def commands(command, name):
    yield name
    for parameter in command.params:
        is_argument = parameter.param_type_name == "argument"
        for flag in ["ARGUMENT"] if is_argument else [*parameter.opts, *parameter.secondary_opts]:
            yield f"{name} {flag}"
            yield from (f"{name} {flag} {choice}" for choice in choices_of(parameter))
            yield from [f"{name} {flag} ${parameter.envvar}"] * bool(parameter.envvar)
            yield from [f"{name} {flag} repeats"] * bool(parameter.multiple)
            yield from [f"{name} {flag} is optional"] * (not parameter.required)
    for word, child in getattr(command, "commands", {}).items():
        yield from commands(child, f"{name} {word}")


def described(schema, path, shapes, above=()):
    """The fields and values of a schema, whatever its shapes are called."""
    if (name := schema.get("$ref")) and name not in above:
        yield from described(shapes[name.rpartition("/")[2]], path, shapes, (*above, name))
    yield from (f"{path} = {value}" for value in schema.get("enum", ()))
    for field, inner in schema.get("properties", {}).items():
        yield f"{path}.{field}"
        yield from described(inner, f"{path}.{field}", shapes, above)
    for inner in (*schema.get("anyOf", ()), schema.get("items"), schema.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from described(inner, path, shapes, above)


def routes(service):
    for route in iter_route_contexts(service.routes):
        yield from (f"{method} {route.path_format}" for method in route.methods or ())
    api = service.openapi()
    shapes = api["components"]["schemas"]
    for path, methods in api["paths"].items():
        for method, operation in methods.items():
            route = f"{method.upper()} {path}"
            for parameter in operation.get("parameters", ()):
                name = f"{route}?{parameter['name']}"
                yield from [name, *[f"{name} is optional"] * (not parameter.get("required"))]
                yield from described(parameter["schema"], name, shapes)
            for part, body in {"body": operation.get("requestBody", {}), **operation["responses"]}.items():
                for media_type, content in body.get("content", {}).items():
                    yield f"{route} {part} {media_type}"
                    yield from described(content.get("schema", {}), f"{route} {part}", shapes)


def fields(value, path):
    """Of an answer that was really given, with the type of each value."""
    if isinstance(value, dict):
        for name, inner in value.items():
            yield f"{path}.{name}"
            yield from fields(inner, f"{path}.{name}")
    elif isinstance(value, list):
        for inner in value:
            yield from fields(inner, f"{path}[]")
    elif value is not None:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


def columns(table, path):
    header = next(csv.reader(io.StringIO(table.lstrip("\ufeff"))))
    return [f"{path} column {number} {name}" for number, name in enumerate(header, 1)]


def printed(db, folder, records):
    def sverka(*arguments):
        result = CliRunner().invoke(app, [*map(str, arguments), "--db", db], catch_exceptions=False)
        assert result.stdout, (arguments, result.stderr)
        return result.stdout

    (folder / "list.csv").write_text(LIST, "utf-8")
    (folder / "gold.csv").write_text(GOLD, "utf-8")
    for arguments in [
        ["index", *records],
        ["info"],
        ["search", "Ленинград"],
        ["show", "sergiev-posad"],
        ["suggest", "том"],
        ["check", "оз. Небывалое, Томская область"],
        ["check", "Томск"],
        ["browse", "Томск"],
        ["browse", "--id", "sergiev-posad"],
        ["audit"],
        ["evaluate", folder / "gold.csv"],
    ]:
        yield from fields(json.loads(sverka(*arguments, "--json")), f"sverka {arguments[0]} --json ")
    yield from columns(sverka("reconcile", folder / "list.csv"), "sverka reconcile")
    yield from columns(sverka("reconcile", records[0]), "sverka reconcile MARC")
    yield from columns(sverka("export", "--format", "csv"), "sverka export")


def served(client):
    def ask(method, path, **more):
        reply = client.request(method, path, **more)
        assert reply.is_success, (path, reply.text)
        return reply

    extend = {"ids": ["sergiev-posad"], "properties": ask("GET", "/reconcile/properties").json()["properties"]}
    for path, parameters in [
        ("/health", {}),
        ("/search", {"q": "Ленинград"}),
        ("/suggest", {"q": "том"}),
        ("/record", {"id": "sergiev-posad"}),
        ("/record", {"id": "sergiev-posad", "format": "skos"}),
        ("/check", {"q": "оз. Небывалое, Томская область"}),
        ("/browse", {}),
        ("/hierarchy", {"id": "sergiev-posad"}),
        ("/reconcile", {}),
        ("/reconcile", {"queries": json.dumps({"q0": {"query": "Томск"}, "q1": 5})}),
        ("/reconcile", {"extend": json.dumps(extend)}),
        ("/reconcile/suggest/entity", {"prefix": "том"}),
    ]:
        yield from fields(ask("GET", path, params=parameters).json(), f"GET {path} gives ")
    for kind in ("property", "type"):
        yield from (f"{kind} {one['id']}" for one in ask("GET", f"/reconcile/suggest/{kind}").json()["result"])
    yield from (f"metric {line.split()[2]}" for line in ask("GET", "/metrics").text.splitlines() if "# TYPE" in line)

    job = "/lists/" + ask("POST", "/lists", content=LIST.encode()).json()["job"]
    ask("POST", f"{job}/start")
    while (state := ask("GET", job).json())["state"] in ("queued", "running"):
        time.sleep(0.05)
    yield from fields(state | {"summary": {}}, "a list ")
    yield from fields(ask("GET", f"{job}/rows", params={"verdict": ["match", "doubtful"]}).json(), "a list's rows ")
    yield from columns(ask("GET", f"{job}/download").text, "a list's download")


if __name__ == "__main__":
    folder, *records = map(Path, sys.argv[1:])
    db = str(folder / "cases.db")
    facts = [*commands(get_command(app), "sverka"), *printed(db, folder, records)]
    service = create_app(Settings(db))
    with TestClient(service) as client:
        facts += [*routes(service), *served(client)]
    print("\n".join(sorted(set(facts))))
