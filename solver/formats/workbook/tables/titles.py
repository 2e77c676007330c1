"""Tell which field and which unit a column's title stands for."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from solver import titles
from solver.formats.workbook.fields import Field, word_key
from solver.formats.workbook.units import (
    FEED_PER_REVOLUTION,
    LENGTH,
    PER,
    SPINDLE_SPEED,
    TIME,
    is_other_unit,
    is_unit,
    unit_key,
)

_TOKEN = re.compile(r"[(\[{](?P<enclosed>[^()\[\]{}]*)[)\]}]|(?P<comma>[,;])|[^\s_,;()\[\]{}]+")
_PREPOSITIONS = ("in", "en", "в")
_LOWEST, _HIGHEST, _REMARKS = (set(map(word_key, words)) for words in (titles.LOWEST, titles.HIGHEST, titles.REMARKS))
_ENDS = _LOWEST | _HIGHEST
_MOST_WORDS = 12
_LONGEST_UNIT = 5


@dataclass(frozen=True)
class _Word:
    """What stands in brackets is one word. It `is_set_off`, and so is a word after a comma."""

    text: str
    is_set_off: bool = False
    is_enclosed: bool = False


@dataclass(frozen=True)
class Meaning:
    """`unit` is as written, and may not suit the field."""

    field: Field
    unit: str = ""


class Vocabulary:
    """The titles by which a table's fields, and those that they may be worked out from, are known."""

    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields = {field.title: field for field in fields}
        for field in fields:
            self.fields |= {source.title: source for source in field.sources if source.title not in self.fields}
        self.by_key = {key: field for field in self.fields.values() for key in _keys(tuple(field.aliases))}
        self.by_key |= {title_key(title): field for title, field in self.fields.items()}
        self._first_letters = {key[:2] for key in self.by_key} | {key[:1] for key in self.by_key if len(key) == 1}
        self._meanings: dict[str, Meaning | None] = {}

    def meaning(self, title: str) -> Meaning | None:
        if title not in self._meanings:
            self._meanings[title] = self._find(title[:200])
        return self._meanings[title]

    def field(self, title: str) -> Field | None:
        meaning = self.meaning(title)
        return meaning.field if meaning else None

    def knows(self, title: str) -> bool:
        return self.meaning(title) is not None

    def count(self, header: dict[int, str]) -> int:
        return len({field.title for title in header.values() if (field := self.field(title))})

    def chosen_meaning(self, title: str, field: Field) -> Meaning:
        """For a column that is mapped by hand. Whatever in its title may be a unit is taken for one."""
        if not field.is_numeric:
            return Meaning(field)
        known = self.meaning(title)
        if known is None:
            return self.with_unit(field, self._unit_in_unknown(title, field))
        says_its_unit = known.field.quantity in (SPINDLE_SPEED, FEED_PER_REVOLUTION)
        return self.with_unit(field, known.unit or (known.field.quantity.unit if says_its_unit else ""))

    def with_unit(self, field: Field, unit: str) -> Meaning:
        """A unit can make another field of it: a feed in mm/rev, or a speed in rpm."""
        other = self.fields.get(field.in_other_unit)
        if unit and other and other.quantity.knows(unit):
            return Meaning(other, unit)
        if field.quantity is FEED_PER_REVOLUTION and LENGTH.knows(unit):
            return Meaning(field, f"{unit}/rev")
        return Meaning(field, unit)

    def _find(self, title: str) -> Meaning | None:
        key = title_key(title)
        if title.startswith("#") or not {key[:1], key[:2]} & self._first_letters:
            return None
        if field := self.by_key.get(key):
            return Meaning(field)
        doubtful = None
        for name, units, is_doubtful in _names_and_units(title):
            if field := self.by_key.get(name):
                for meaning in (self.with_unit(field, unit) for unit in units):
                    if not meaning.unit or (field.is_numeric and meaning.field.quantity.knows(meaning.unit)):
                        return meaning
                if field.is_numeric and is_doubtful:
                    doubtful = doubtful or Meaning(field, units[-1])
        return doubtful

    def _unit_in_unknown(self, title: str, field: Field) -> str:
        words = _words(title)
        for start in range(len(words)):
            for end in range(len(words), start + 1, -1):
                if unit := next(filter(field.quantity.knows, _spellings(words[start:end])), ""):
                    words = (*words[:start], _Word(unit, True), *words[end:])
                    break
        units = [
            _bare(word.text)
            for index, word in enumerate(words)
            if _may_be_unit(words, index) and (field.quantity.knows(word.text) or not _is_remark(word.text))
        ]
        if field.quantity is not TIME:
            units = [unit for unit in units if word_key(unit) not in _ENDS]
        if units:
            return _together(units)
        rest = [word.text for word in words if not _is_remark(word.text)]
        named = [length for length in range(1, len(rest)) if title_key(" ".join(rest[:length])) in self.by_key]
        return " ".join(rest[named[-1] :]) if named and title_key(" ".join(rest)) not in self.by_key else ""


def title_key(title: str) -> str:
    return word_key(PER.sub(" per ", title[:200].replace("_", " ")))


def end_of_range(text: str) -> str:
    """ "min" or "max" if the text is a word for one, such as "von" or "bis"."""
    return "min" if word_key(text) in _LOWEST else "max" if word_key(text) in _HIGHEST else ""


def unit_named(title: str) -> str:
    """The known unit that a title is or holds, whatever else it says."""
    texts = [_bare(title), *(_bare(word.text) for word in _words(title) if word.is_set_off or "/" in word.text)]
    return next((text for text in texts if is_unit(text) and not end_of_range(text)), "")


def without_end(title: str) -> str:
    """The title of a range, from that of one of its ends."""
    words = (word for word in _words(title) if not end_of_range(word.text))
    return " ".join(f"({word.text})" if word.is_set_off else word.text for word in words)


@lru_cache(maxsize=256)
def _keys(aliases: tuple[str, ...]) -> frozenset[str]:
    return frozenset(map(title_key, aliases))


def _words(title: str) -> tuple[_Word, ...]:
    words, after_comma = [], False
    for token in _TOKEN.finditer(re.sub(r"\s*/\s*", "/", unicodedata.normalize("NFKC", title[:200]))):
        if token["enclosed"] is not None:
            words += [_Word(text.strip(), True, True) for text in token["enclosed"].split(", ") if text.strip()]
        elif not token["comma"] and token[0].strip("*:-–"):
            words.append(_Word(token[0].rstrip("*:"), after_comma))
        after_comma = bool(token["comma"])
    return tuple(words)


@lru_cache(maxsize=4096)
def _names_and_units(title: str) -> list[tuple[str, list[str], bool]]:
    """Each way to cut a unit out of a title, shortest first: the key of what is left, the unit's possible spellings,
    and whether it must be meant as a unit even if it is none that we know.
    """
    words = _words(title)
    if len(words) > _MOST_WORDS:
        return []
    # A remark in brackets, such as "(optional)", is neither name nor unit.
    words = tuple(word for word in words if not (word.is_enclosed and word_key(word.text) in _REMARKS))
    cuts = [(_key_of(words), [""], False)]
    for length in range(1, _LONGEST_UNIT + 1):
        for start in range(1, len(words) - length + 1):
            unit, rest = words[start : start + length], (*words[:start], *words[start + length :])
            spellings = list(_spellings(unit))
            if is_remark := all(word.is_enclosed and end_of_range(word.text) for word in unit):
                spellings.append("")
            is_marked = unit[0].is_set_off or "/" in unit[0].text or (length > 1 and unit[0].text in _PREPOSITIONS)
            if is_marked or any(map(is_unit, spellings)):
                cuts.append((_key_of(rest), spellings, not is_remark))
    name, slash, unit_after = title.partition("/")
    return [*cuts, (title_key(name), [unit_after.strip()], True)] if slash else cuts


def _key_of(words: Sequence[_Word]) -> str:
    return title_key(" ".join(word.text for word in words))


def _spellings(words: Sequence[_Word]) -> Iterator[str]:
    """The last is the one to show."""
    texts = [word.text for word in words]
    if len(words) > 1 and any(word.is_enclosed for word in words):
        yield _together([_bare(text) for text in texts])
        return
    if len(texts) == 2:
        yield "/".join(texts)
    yield " ".join(texts)
    yield _bare(" ".join(texts))


def _together(units: list[str]) -> str:
    return " and ".join({unit_key(unit): unit for unit in units}.values())


def _bare(unit: str) -> str:
    first, _, rest = unit.partition(" ")
    return rest if rest and first.casefold() in _PREPOSITIONS and not is_unit(unit) else unit


def _is_remark(text: str) -> bool:
    return word_key(text) in _REMARKS or word_key(text) in _ENDS


def _may_be_unit(words: Sequence[_Word], index: int) -> bool:
    text, is_last = words[index].text, index == len(words) - 1
    if words[index].is_set_off or (index and ("/" in text or (is_last and words[index - 1].text in _PREPOSITIONS))):
        return True
    if len(text) <= 2 and not (index and (is_last or text.casefold() not in _PREPOSITIONS)):
        return False
    return is_unit(text) or is_other_unit(text) or "/" in text
