"""When two names are the same, and when they only look it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

# Soft hyphen, zero-width characters, marks of direction, variation selectors and the byte-order mark.
INVISIBLE = "\u00ad\u034f\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufe00-\ufe0f\ufeff"

_INVISIBLE = re.compile(f"[{INVISIBLE}\x00-\x08\x7f]")
_ACCENTS = re.compile("[\u0300-\u036f]")
# Cyrillic letters that look like Latin ones as capitals, and dashes that look like a hyphen.
_SAME_SHAPE = str.maketrans("авекмнорстух‐‑‒–—−", "abekmhopctyx------")


def composed(name: str) -> str:
    """An accent may be stored within its letter or after it. Either way it is the same name."""
    return unicodedata.normalize("NFC", name)


def folded(text: str) -> str:
    """Without case, accents and typographic variants, for recognising words."""
    return text.lower() if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())


def appearance(name: str) -> str:
    """The same for names that people would take for one. Signs count: X+ is not X-."""
    plain = unicodedata.normalize("NFKC", _INVISIBLE.sub("", name)).casefold()
    return " ".join(plain.translate(_SAME_SHAPE).split())


def look_alikes(new: Iterable[str], known: Iterable[str] = ()) -> Iterator[tuple[str, str]]:
    """Each new name that looks like another, with that other."""
    first = {appearance(name): name for name in known}
    for name in new:
        if (other := first.setdefault(appearance(name), name)) != name:
            yield name, other


def difference(name: str, other: str) -> str:
    """How two names that look alike differ, in words that follow “only”."""
    if composed(name) == composed(other):
        return "in how its accents are stored"
    if composed(name).casefold() == composed(other).casefold():
        return "by case"
    if composed(_INVISIBLE.sub("", name)).casefold().split() == composed(_INVISIBLE.sub("", other)).casefold().split():
        return "by spaces or invisible characters"
    return "by characters of the same shape, such as a Cyrillic and a Latin one"
