"""Uploads: spooled to disk, and within their limit."""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile, gettempdir
from typing import IO

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge

from wallflux.api.http.bodies import await_body
from wallflux.api.http.routing import Call, parsed_parameters
from wallflux.errors import Json, Refusal, invalid
from wallflux.fields import Schema
from wallflux.lanes import heavy_work
from wallflux.messages import Message
from wallflux.settings import MEGABYTE

_FORM_OVERHEAD = MEGABYTE
_LEFT_AFTER = 6 * 3600  # seconds


@contextmanager
def upload(
    call: Call, options: Schema, stores: Callable[[Json], bool], megabytes: int | None = None
) -> Iterator[tuple[Path, Json]]:
    """Yield the file, sent as the body or in a form, and the query's and the form's options.

    `stores` says whether these options make anything be stored. `megabytes` lowers the limit.
    """
    setting = call.services.settings.max_upload_mb
    megabytes = min(setting, megabytes or setting)
    most, is_form = megabytes * MEGABYTE, request.mimetype == "multipart/form-data"
    request.max_content_length = most + _FORM_OVERHEAD
    if (request.content_length or 0) <= most + _FORM_OVERHEAD:
        await_body(call.environ, most + _FORM_OVERHEAD)
        heavy_work()
    with ExitStack() as stack:
        try:
            path = stack.enter_context(_temporary_path())
            source, given = _form(options) if is_form else (request.stream, call.query)
            _save(source, path, most)
        except RequestEntityTooLarge:
            detail = Message("http.too_large.file", megabytes=megabytes)
            if megabytes < setting:
                detail = Message("http.too_large.file_of_this_kind", megabytes=megabytes)
            raise Refusal(413, "too_large", detail) from None
        except OSError as error:
            detail = Message("http.upload.not_saved", reason=str(error.strerror))
            raise Refusal(503, "upload_failed", detail) from None
        if not is_form and path.stat().st_size < (request.content_length or 0):
            raise Refusal(400, "incomplete_upload", Message("http.upload.cut_short"))
        if not path.stat().st_size:
            raise invalid("", Message("http.upload.empty"))
        if not is_form and request.content_length is None and stores(call.query):
            # The server hands over a chunked body that was cut off as if it were whole.
            raise Refusal(411, "length_required", Message("http.upload.no_length"))
        yield path, given


@contextmanager
def _temporary_path() -> Iterator[Path]:
    """Where it can, use a file with no name in any folder, which not even a crash leaves behind."""
    # Linux gives this folder to root, and so hides it from the reader, after a change of user.
    open_files = Path("/proc/self/fd").resolve()
    if open_files.is_dir() and open_files.stat().st_uid == os.geteuid():
        with TemporaryFile(prefix="wallflux-") as file:
            yield open_files / str(file.fileno())
    else:
        clear_leftovers(Path(gettempdir()))
        with TemporaryDirectory(prefix="wallflux-upload-") as folder:
            yield Path(folder) / "upload"


def clear_leftovers(parent: Path) -> None:
    """Remove what a crash left. No upload is in use for so long."""
    for folder in parent.glob("wallflux-upload-*"):
        with suppress(OSError):
            if not folder.is_symlink() and time.time() - folder.stat().st_mtime > _LEFT_AFTER:
                (folder / "upload").unlink(missing_ok=True)
                folder.rmdir()


def _form(options: Schema) -> tuple[IO[bytes], Json]:
    """Return the form's file, and its options together with the query's."""
    if len(request.files.getlist("file")) != 1:
        raise invalid("/file", Message("http.upload.one_file"))
    given = defaultdict[str, list[str]](list)
    for name, value in [*request.args.items(), *request.form.items(multi=True)]:
        if value and value not in given[name]:
            given[name].append(value)
    for name, part in request.files.items(multi=True):
        if name != "file":
            given[name].append(part.read(_FORM_OVERHEAD).decode("utf-8-sig", errors="replace"))
    return request.files["file"].stream, parsed_parameters(options, given.items())


def _save(source: IO[bytes], path: Path, most: int) -> None:
    with path.open("wb") as file:
        while piece := source.read(MEGABYTE):
            file.write(piece)
            if file.tell() > most:
                raise RequestEntityTooLarge
