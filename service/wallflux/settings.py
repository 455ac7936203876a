"""Settings, read from `WALLFLUX_*` environment variables."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path

from platformdirs import user_data_path

from wallflux.errors import Refusal
from wallflux.messages import Message

MEGABYTE = 1024 * 1024


@dataclass(frozen=True)
class Settings:
    database_url: str
    access: str = "keys"
    cors_origins: frozenset[str] = frozenset()
    log_level: str = "info"
    max_json_mb: int = 10
    max_upload_mb: int = 256
    rate_limit: int = 500
    database_connections: int = 10
    public_url: str | None = None  # None: the address that a request came to
    signing_key_file: Path = field(default_factory=lambda: _data_folder() / "signing-key.pem")


def _data_folder() -> Path:
    return user_data_path("wallflux", appauthor=False)


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    def text(name: str) -> str:
        return environment.get(f"WALLFLUX_{name.upper()}", "").strip()

    def choice(name: str, *choices: str) -> str:
        value = text(name).lower() or getattr(Settings, name)
        if value not in choices:
            detail = Message("setting.not_a_choice", name=name.upper(), value=value, known=choices)
            raise bad_setting(detail)
        return value

    def count(name: str) -> int:
        value = text(name) or str(getattr(Settings, name))
        if not re.fullmatch(r"[1-9][0-9]{0,8}", value):
            raise bad_setting(Message("setting.not_a_count", name=name.upper(), value=value))
        return int(value)

    origins = [each.rstrip("/").lower() for each in text("cors_origins").replace(",", " ").split()]
    for origin in origins:
        if not re.fullmatch(r"https?://[^/*]+", origin):
            raise bad_setting(Message("setting.bad_origin", origin=origin))
    if (connections := count("database_connections")) < 2:  # one read may need another
        raise bad_setting(Message("setting.one_connection"))
    public_url = text("public_url").rstrip("/")
    if public_url and not re.fullmatch(r"https?://[^\s/?#]+[^\s?#]{0,100}", public_url):
        raise bad_setting(Message("setting.bad_public_url", url=public_url))
    default_file = _data_folder() / "wallflux.db"
    return Settings(
        database_url=text("database_url") or f"sqlite:///{default_file}",
        access=choice("access", "open", "keys"),
        cors_origins=frozenset(origins),
        log_level=choice("log_level", "info", "warning", "error"),
        max_json_mb=count("max_json_mb"),
        max_upload_mb=count("max_upload_mb"),
        rate_limit=count("rate_limit"),
        database_connections=connections,
        public_url=public_url or None,
        signing_key_file=Path(text("signing_key_file") or Settings("").signing_key_file),
    )


def unknown_settings(environment: Mapping[str, str] = os.environ) -> Iterator[Message]:
    known = [each.name.upper() for each in fields(Settings)]
    for name in sorted(environment):
        prefix, _, rest = name.partition("_")
        is_setting = prefix == "WALLFLUX" and rest in known
        is_theirs = rest == "KEY" or rest.startswith("TEST_")  # a client's, and the tests'
        if prefix.upper() != "WALLFLUX" or is_setting or is_theirs:
            continue
        if nearest := get_close_matches(rest.upper(), known, 1, 0.5):
            yield Message("setting.unknown.misspelt", name=name, nearest=f"WALLFLUX_{nearest[0]}")
        else:
            yield Message("setting.unknown.other", name=name)


def bad_setting(detail: Message) -> Refusal:
    return Refusal(500, "bad_setting", detail)
