"""Telling a file's format from its content, and reading it. `isolation` runs this as a program."""

import ctypes
import os
import pickle
import re
import signal
import sys
from io import BytesIO
from pathlib import Path
from typing import Any, BinaryIO

from wallflux import limits
from wallflux.errors import Refusal, invalid
from wallflux.exchange.envelope import envelope_of
from wallflux.exchange.formats import (
    energyplus,
    energyplus_envelope,
    honeybee,
    honeybee_geometry,
    idf,
    ifc_text,
)
from wallflux.exchange.formats.constructions import Construction, check_size
from wallflux.exchange.formats.decoding import pieces_of, text_of
from wallflux.exchange.formats.energyplus_model import Model
from wallflux.exchange.formats.surfaces import Geometry
from wallflux.messages import Message
from wallflux.user_files import ZIP_MARK, parse_json, unreadable

_HEAD = 2**18  # bytes that tell the format
_PR_SET_PDEATHSIG = 1  # from Linux's prctl.h
_OPENSTUDIO = re.compile(r"^\s*OS:[\w:]+\s*,", re.MULTILINE)
_EPJSON_CLASSES = {"Version", "Building", "Material", "Construction"}


def read_file(file: BinaryIO) -> tuple[str, list[Construction], Geometry]:
    """Return the file's format, all its constructions, and the envelope of its heated zones."""
    if _first(file, len(ZIP_MARK)) == ZIP_MARK:
        file = BytesIO(ifc_text.unpacked(_first(file)))
    head = text_of(_first(file, _HEAD))
    start = head[:4096].lstrip()
    if ifc_text.is_ifc(head):
        return "ifc", *_read_ifc(text_of(_first(file)))
    if start.startswith("<"):
        from wallflux.exchange.formats import gbxml

        return "gbxml", *gbxml.read(text_of(_first(file)))
    if start.startswith(("{", "[")):
        data = text_of(_first(file)).encode()
        document = parse_json(data, most_containers=len(data))
        if isinstance(document, dict) and document.keys() & _EPJSON_CLASSES:
            objects = energyplus.objects_in(document)
            geometry = energyplus_envelope.of_objects(objects)
            return "epjson", energyplus.read(objects, energyplus.door_hosts(objects)), geometry
        if (constructions := honeybee.read(document)) is not None:
            return "hbjson", constructions, honeybee_geometry.read(document)
    elif _OPENSTUDIO.search(start):
        raise unreadable(Message("model.file.openstudio"))
    elif (constructions := idf.read(pieces_of(file), model := Model())) is not None:
        return "idf", constructions, energyplus_envelope.of_model(model)
    raise unreadable(Message("model.file.unknown_format"))


def _first(file: BinaryIO, size: int = -1) -> bytes:
    file.seek(0)
    return file.read(size)


def _read_ifc(text: str) -> tuple[list[Construction], Geometry]:
    try:
        from wallflux.exchange.formats import ifc_reader
    except ImportError:
        raise invalid("", Message("model.ifc.missing_extra"), "missing_extra") from None
    return ifc_reader.read(text)


def _limit_resources() -> None:
    if sys.platform == "linux":
        import resource

        os.nice(10)  # calculations come first
        most, (soft, hard) = limits.READER_GIGABYTES << 30, resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or soft > most:
            resource.setrlimit(resource.RLIMIT_DATA, (most, hard))


def _end_with(parent: int) -> None:
    """Leave it to the kernel: a native parser may never give a watching thread its turn."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:
            sys.exit("The process that asked for this file has ended.")


def _outcome(source: Path, marking: Any) -> object:
    try:
        if marking:
            from wallflux.exchange.formats.ifc_properties import marked

            return marked(source.read_bytes(), *marking)
        with source.open("rb") as file:
            file_format, constructions, geometry = read_file(file)
        check_size(constructions)
        return file_format, constructions, envelope_of(geometry)
    except Refusal as refusal:
        return invalid("", refusal.detail, refusal.code)


def main(source: Path) -> None:
    parent, marking = pickle.load(sys.stdin.buffer)
    _end_with(parent)
    _limit_resources()
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # what a parser prints must not get into the answer
        pickle.dump(_outcome(source, marking), answer)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
