"""The page on which a report is checked, and the address and QR code that lead there."""

import segno
from flask import Response, request
from markupsafe import Markup

from wallflux.access.roles import PUBLIC
from wallflux.api.http.routing import Call, Routes
from wallflux.api.routes.proofs import HashQuery
from wallflux.audit.chain import Record
from wallflux.errors import Json, Refusal
from wallflux.fields import Text
from wallflux.records.status import SHORT_HASH, verification, with_hash
from wallflux.web.pages import page

routes = Routes(None)


class _ScannedQuery(HashQuery):
    # What mail programs and scanners add to a link.
    read_only = frozenset({"utm_source", "utm_medium", "utm_campaign", "fbclid", "gclid"})


class _TypedQuery(HashQuery):
    id = Text(load_default="")


def address_of(record: Record, public_url: str) -> str:
    return f"{public_url}/verify/{record.id}?hash={record.hash[:SHORT_HASH]}"


def qr_code(address: str) -> Markup:
    # Any mask suits an address that is mostly random, and trying all eight takes 4 times as long.
    code = segno.make_qr(address, error="m", mask=4)
    return Markup(code.svg_inline(omitsize=True, svgclass="qr", light="#fff", title="QR code"))


def public_url(call: Call) -> str:
    return call.services.settings.public_url or request.url_root.rstrip("/")


@routes("GET", "/verify", PUBLIC, query=_TypedQuery(), is_guessed_at=True)
def checking_form(call: Call) -> Response:
    return checking_page(call, call.query["id"].strip().lower())


@routes("GET", "/verify/<id>", PUBLIC, query=_ScannedQuery(), is_guessed_at=True)
def checking_page(call: Call, id: str) -> Response:
    found, status = None, 200
    if id:
        try:
            record = with_hash(call.services, id, call.query["hash"])
            found = verification(call.services, record, call.query["units"])
        except Refusal as refusal:
            if refusal.status != 404:
                raise
            status = 404
    typed = {"id": id, "hash": call.query["hash"]}
    response = page("verify.html", found=found, sentence=_sentence(found, typed), typed=typed)
    response.status_code = status
    return response


def _sentence(found: Json | None, typed: Json) -> tuple[str, str]:
    """Return the style of the page's verdict, and its sentence."""
    if not typed["id"]:
        return "", "Type the id and the hash from the end of the report."
    if len("".join(typed["hash"].split())) < SHORT_HASH:
        return "doubt", f"Nothing can be checked without the first {SHORT_HASH} digits of the hash."
    if found is None:
        return "bad", "No record has this id and hash: the report is not genuine, or was mistyped."
    if not found["intact"]:
        return "bad", "The record behind this report has been altered, so do not rely on it."
    if found["state"] == "withdrawal":
        return "good", "This is a genuine notice that an earlier report has been withdrawn."
    genuine = "This report is genuine if it shows the figures below"
    doubts = {
        "draft": "it is only a draft",
        "superseded": "no longer current: a later record has replaced it",
        "withdrawn": "no longer current: it has been withdrawn",
    }
    outdated = "out of date: a figure or method that it used has changed"
    if doubt := doubts.get(found["state"]) or found["outdated"] * outdated:
        return "doubt", f"{genuine}, but {doubt}."
    return "good", f"{genuine}, and is current."
