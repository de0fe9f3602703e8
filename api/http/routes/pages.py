"""The web interface and the widget: files that are served as they are."""

import re
from base64 import b64encode
from functools import cache
from hashlib import blake2b, sha256
from html import escape
from pathlib import Path
from urllib.parse import quote

import orjson
from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from api.http.rights import Right, needs
from api.http.state import base_url, settings_of
from api.http.urls import origin_of
from api.http.visitors import CHALLENGE, visitor_of
from api.messages import LANGUAGES, current_language, translation
from indexer.errors import NotFoundError
from indexer.messages import say

WEB = Path(__file__).parents[2] / "web"
VIEWS: dict[str, Right] = {
    "search": "read",
    "record": "read",
    "browse": "read",
    "check": "tools",
    "lists": "tools",
    "candidates": "staff",
    "remembered": "staff",
    "audit": "tools",
}
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'self'; form-action 'self'; frame-ancestors 'none'"
)
# No referrer, because an address may hold the token or a list's id.
PAGE_HEADERS = {
    "Content-Security-Policy": POLICY,
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "private, no-cache",
}
INLINE_CODE = re.compile(r"<(script|style)>(.*?)</\1>", re.DOTALL)

router = APIRouter(include_in_schema=False)


@cache
def assets() -> dict[str, tuple[bytes, str]]:
    """Each file's content and entity tag. A request picks from these, and never names a path on disk."""
    folder = WEB / "static"
    files = {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.suffix in MEDIA_TYPES
    }
    files["widget.js"] = with_translations(files["widget.js"], files["widget.js"])
    files["language.js"] = with_translations(files["language.js"], b"".join(files.values()))
    return {name: (content, f'"{blake2b(content, digest_size=8).hexdigest()}"') for name, content in files.items()}


def with_translations(script: bytes, users: bytes) -> bytes:
    """Put into a script, in every language, the messages that `users` quote. A gettext rule is JavaScript too."""
    source, languages = users.decode(), []
    for language, messages, rule, _ in map(translation, LANGUAGES):
        used = {key: forms for key, forms in messages.items() if f'"{key.split(chr(4))[-1]}"' in source}
        languages.append(f'"{language}": {{ form: (n) => +({rule}), messages: {orjson.dumps(used).decode()} }}')
    return script.replace(b"TRANSLATIONS = {}", f"TRANSLATIONS = {{ {', '.join(languages)} }}".encode())


def read_page(name: str) -> str:
    page = (WEB / name).read_text(encoding="utf-8").replace("{{language}}", current_language())
    return re.sub(r"\[\[(.+?)\]\]", lambda found: escape(say(found[1])), page)


def way_to_root(request: Request) -> str:
    """Relative wherever it can be, so that pages also work under a proxy that does not say what it strips."""
    scope = request.scope
    route, asked = scope["sverka.path"], scope["raw_path"].decode("latin-1")
    slashes = len(asked) - len(asked.rstrip("/"))
    if (route == "/" and not slashes) or "token" in request.query_params:
        return quote(scope["root_path"]) + "/"
    return "../" * (route.rstrip("/").count("/") + slashes - 1) or "./"


def add_view(view: str, right: Right) -> None:
    @router.api_route("/" if view == "search" else f"/ui/{view}", methods=["GET", "HEAD"])
    @needs(right)
    async def view_page(request: Request) -> Response:
        page = read_page("page.html").replace("{{view}}", view)
        visitor = visitor_of(request)
        facts = {"root": way_to_root(request), "visitor": visitor.name, "rights": " ".join(sorted(visitor.rights))}
        page = re.sub(r"\{\{(\w+)\}\}", lambda found: escape(facts[found[1]]), page)
        return HTMLResponse(page, headers=PAGE_HEADERS)


for name, needed in VIEWS.items():
    add_view(name, needed)


@router.get("/sign-in")
@needs("read")
async def sign_in(request: Request) -> Response:
    """Makes a browser ask for the token. It stands at the root, so that the browser then sends it to every route."""
    if not visitor_of(request).may("tools"):
        raise HTTPException(401, say("Give the token of a cataloguer or an editor."), CHALLENGE)
    return RedirectResponse(way_to_root(request), 303, {"Cache-Control": "no-store"})


@router.get("/ui/example")
@needs("read")
async def widget_example(request: Request) -> Response:
    """A catalogue's page with the widget. It names this server in full, so a saved copy works from anywhere."""
    page = read_page("example.html").replace("{{server}}", escape(base_url(request)))
    server = origin_of(request.scope, settings_of(request))
    inline = " ".join(
        f"'sha256-{b64encode(sha256(code.encode()).digest()).decode()}'" for _, code in INLINE_CODE.findall(page)
    )
    policy = f"default-src 'self' {server} {inline}; img-src data:; base-uri 'none'; frame-ancestors 'none'"
    return HTMLResponse(page, headers=PAGE_HEADERS | {"Content-Security-Policy": policy})


@router.get("/ui/static/{name:path}")
@needs("read")
async def asset(request: Request, name: str) -> Response:
    if name not in assets():
        raise NotFoundError("The web interface has no file {!r}.", name)
    content, tag = assets()[name]
    headers = {"ETag": tag, "Cache-Control": "no-cache"}
    if tag in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    return Response(content, media_type=MEDIA_TYPES[Path(name).suffix], headers=headers)


@router.get("/widget.js")
@needs("read")
async def widget(request: Request) -> Response:
    return await asset(request, "widget.js")
