"""The small cards that OpenRefine shows over a candidate or beside a suggestion."""

from html import escape

from api.messages import current_language
from api.records.view import View, view_rows
from indexer.messages import name_of, say

LINES_SHOWN = 8
PREVIEW_HEADERS = {"Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'"}


def card(title: str, subtitle: str, rows: dict[str, list[str]]) -> str:
    """Styled inline, as a flyout goes into another program's page."""
    table = "".join(
        '<tr><th style="text-align:left;vertical-align:top;font-weight:normal;color:#595959;padding:2px 10px 2px 0;'
        f'white-space:nowrap">{escape(label)}</th><td style="padding:2px 0">{shortened(lines)}</td></tr>'
        for label, lines in rows.items()
    )
    return (
        '<div style="font:13px/1.35 system-ui,sans-serif;color:#1a1a1a;background:#fff;padding:8px">'
        f'<div style="font-size:15px;font-weight:600">{escape(title)}</div>'
        f'<div style="color:#595959;margin-bottom:6px">{escape(subtitle)}</div>'
        f'<table style="border-collapse:collapse;font:inherit">{table}</table></div>'
    )


def shortened(lines: list[str]) -> str:
    rest = [say("and {} more", len(lines) - LINES_SHOWN)] if len(lines) > LINES_SHOWN else []
    return "<br>".join(map(escape, lines[:LINES_SHOWN] + rest))


def record_card(view: View) -> str:
    return card(view["heading"], f"{name_of(view['type'])}, {view['id']}", view_rows(view))


def preview_page(view: View) -> str:
    return (
        f'<!doctype html><html lang="{current_language()}"><head><meta charset="utf-8">'
        f'<title>{escape(view["heading"])}</title></head><body style="margin:0">{record_card(view)}</body></html>'
    )
