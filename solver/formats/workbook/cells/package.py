"""The zip archive that an XLSX, XLSB or ODS file is, and the XML in it, read piece by piece in flat memory."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn
from urllib.parse import unquote
from xml.parsers import expat

from solver.formats.workbook.cells.book import Book
from solver.formats.workbook.cells.grid import UNPACKED_BYTES, refuse

# An element's start is its name and attributes, its end is "/name", and a piece of text has the name TEXT.
Event = tuple[str, Any]
TEXT = "#text"

_MOST_FILES = 5_000
_CHUNK_BYTES = 2**18
_DEEPEST = 200
_MOST_NAMES = 5_000


@dataclass(frozen=True)
class Link:
    """`kind` is the last word of a relationship's type, which is the same in strict and in transitional files."""

    kind: str
    target: str


class Package:
    """Like Excel, it finds a file whatever the case of its name and the direction of its slashes."""

    def __init__(self, content: bytes, book: Book) -> None:
        if content.count(b"PK\x01\x02") > _MOST_FILES:
            refuse(f"holds more than the limit of {_MOST_FILES:,} files")
        self.book = book
        self.archive = zipfile.ZipFile(io.BytesIO(content))
        self.members = {_key(member.filename): member for member in self.archive.infolist()}
        self.unpacked = 0

    def __contains__(self, name: str) -> bool:
        return _key(name) in self.members

    def chunks(self, name: str) -> Iterator[bytes]:
        """Only what is read counts towards the limit, so pictures do not."""
        member = self.members[_key(name)]
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        self.unpacked += member.file_size
        if self.unpacked > UNPACKED_BYTES:
            refuse(f"unpacks to more than the limit of {UNPACKED_BYTES // 2**20} MB")
        with self.archive.open(member) as file:
            while chunk := file.read(_CHUNK_BYTES):
                yield chunk

    def events(self, name: str) -> Iterator[Event]:
        """Names of elements come without their prefix, those of attributes with it."""
        parser = _Parser()
        for number, chunk in enumerate(self.chunks(name)):
            events = parser.feed(chunk if number else chunk.lstrip())
            self.book.count_elements(parser.started)
            yield from events
        yield from parser.feed(b"", is_last=True)

    def links(self, name: str) -> dict[str, Link]:
        """The files that a file of an Office package refers to, by their ids. The package's own name is empty."""
        folder, file = posixpath.split(name)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        links: dict[str, Link] = {}
        for tag, data in self.events(listing) if listing in self else ():
            if tag == "Relationship" and len(links) < _MOST_FILES:
                target = posixpath.join(folder, data.get("Target", "").replace("\\", "/"))
                links[data.get("Id", "")] = Link(data.get("Type", "").rpartition("/")[2], _key(target))
        return links

    def linked(self, links: dict[str, Link], kind: str, *usual_names: str) -> str:
        """The file of this kind, or "" if there is none."""
        names = [link.target for link in links.values() if link.kind == kind]
        return next((name for name in (*names, *usual_names) if name in self), "")


class _Parser:
    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self.tags: dict[str, tuple[str, Event]] = {}
        self.events: list[Event] = []
        self.started = self.depth = 0
        self.expat = expat.ParserCreate(intern=self.names)
        self.expat.buffer_text = True
        self.expat.StartElementHandler = self._start
        self.expat.EndElementHandler = self._end
        self.expat.CharacterDataHandler = lambda text: self.events.append((TEXT, text))
        self.expat.EntityDeclHandler = self.expat.AttlistDeclHandler = _forbid

    def feed(self, chunk: bytes, *, is_last: bool = False) -> list[Event]:
        self.events, self.started = [], 0
        self.expat.Parse(chunk, is_last)
        # Expat keeps every name, every open element and the whole of an unfinished tag.
        is_stuck = len(chunk) == _CHUNK_BYTES and not self.events and not chunk.isspace()
        if is_stuck or self.depth > _DEEPEST or len(self.names) > _MOST_NAMES:
            refuse("holds XML past the limits on the length, depth and variety of its tags")
        return self.events

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if name not in self.tags:
            tag = name.rpartition(":")[2]
            self.tags[name] = (tag, (f"/{tag}", None))
        self.events.append((self.tags[name][0], attributes))
        self.started += 1
        self.depth += 1

    def _end(self, name: str) -> None:
        self.events.append(self.tags[name][1])
        self.depth -= 1


def _forbid(*_: object) -> NoReturn:
    """Entities and default attributes let a small file grow without bounds, and no spreadsheet program writes them."""
    raise expat.ExpatError


def _key(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").casefold()
