"""The pages. They hold no data: their scripts fetch it from the public API, as the caller."""

from base64 import b64encode
from hashlib import sha256
from pathlib import Path
from typing import Any

from flask import Response, send_from_directory
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from wallflux.access.roles import PUBLIC
from wallflux.api.http.routing import Call, Routes
from wallflux.display.text import as_html, plain
from wallflux.web.field_units import FIELD_UNITS

routes = Routes(None)
_HERE = Path(__file__).parent
_TEMPLATES = Environment(
    loader=FileSystemLoader(_HERE / "templates"),
    autoescape=True,
    finalize=as_html,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["plain"] = plain
# A report carries this style sheet inside itself. A page may open a report, so allows it too.
_REPORT_STYLE = (_HERE / "static" / "report.css").read_text(encoding="utf-8")
_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self' data:; "
    f"style-src 'self' 'sha256-{b64encode(sha256(_REPORT_STYLE.encode()).digest()).decode()}'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css"}  # Windows may have others on record
_PAGES = {
    "/": "workbench",
    "/projects": "projects",
    "/models": "models",
    "/catalogue": "catalogue",
    "/history": "history",
}


def page(template: str, **context: Any) -> Response:
    text = _TEMPLATES.get_template(template).render(report_style=Markup(_REPORT_STYLE), **context)
    return Response(text, headers={"Content-Security-Policy": _POLICY})


def _add_page(path: str, name: str) -> None:
    @routes("GET", path, PUBLIC, name=f"{name}_page", query=None)
    def show(call: Call) -> Response:
        access = call.services.settings.access
        return page("page.html", name=name, pages=_PAGES, access=access, field_units=FIELD_UNITS)


for _path, _name in _PAGES.items():
    _add_page(_path, _name)


@routes("GET", "/static/<path:name>", PUBLIC, query=None)
def static_file(_: Call, name: str) -> Response:
    return send_from_directory(_HERE / "static", name, mimetype=_MEDIA_TYPES.get(Path(name).suffix))
