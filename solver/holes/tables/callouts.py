"""A hole's size as a drawing calls it out, such as `⌀6.8 ↧ 20  M8x1.25 - 6H ↧ 16  ⌵ ⌀9 X 90°, FAR SIDE`."""

import re
from dataclasses import dataclass, field
from typing import Literal

from solver.formats.workbook.units import Unreadable
from solver.holes import threads
from solver.holes.features import MM_PER_INCH, Thread

_LONGEST = 500
_SIGNS = {
    r"<MOD-DIAM>|%%C|[ØΦ∅]|\bDIA\b\.?(?= ?[.\d])": " ⌀",
    r"<HOLE-DEPTH>|[▼⤓↓⊽]|\bDEPTH\b": " ↧",
    r"<HOLE-SPOT>|[⊔⨆]|\bC'?BORE\b|\bCOUNTERBORE\b|\bSPOT ?FACE\b": " ⌴",
    r"<HOLE-SINK>|[⌄∨]|\bC'?SI?N?K\b|\bCOUNTERSINK\b": " ⌵",
    r"<MOD-DEG>|%%D|[º˚]|DEG\b": "°",
    r"<MOD-PM>|%%P|\+/-": "±",
    r"×": "X",
    r"[″”]": '"',
    r"[–−]": "-",
    r"<FONT[^>]*>|_X000D_|\\N|\\P": " ",
}
_NUMBER = r"(?:\d{1,6}(?:[.,]\d{1,12})?|\.\d{1,12})"
_FRACTION = r"(?:\d[ -])?\d{1,2}/[1-9]\d?"
_LENGTH = rf'(?P<value>{_FRACTION}|{_NUMBER})(?: ?(?P<unit>MM\b|IN(?:CH)?\b|"))?'
_PIPE_SIZE = rf'(?P<size>{_FRACTION}|\d)"?'
_WORDS = {
    "metric": rf"M ?(?P<size>{_NUMBER})(?: ?X ?(?P<pitch>{_NUMBER}))?(?: ?-? ?\d[GH](?:\d[GH])?\b)?",
    "npt": rf"{_PIPE_SIZE}(?: ?- ?{_NUMBER})? ?NPTF?\b",
    "g": rf"G ?{_PIPE_SIZE}(?: ?- ?\d\d\b)?",
    "unified": rf'(?P<size>#?\d{{1,2}}|{_FRACTION}|\d?\.\d+)"? ?- ?(?P<per_inch>[1-9]\d?)(?![\d./])'
    r"(?: ?UN(?:C|F|EF)?\b)?(?: ?-? ?[123]B\b)?",
    "count": r"\d{1,4} ?X(?= ?[⌀M#])",
    "counterbore": rf"⌴ ?⌀? ?{_LENGTH}",
    "countersink": rf"⌵ ?⌀? ?{_LENGTH}",
    "angle": rf"(?:X ?)?(?P<value>{_NUMBER}) ?°",
    "depth": rf"[↧X] ?{_LENGTH}(?: ?(?:DEEP|DP)\b)?",
    "deep": rf"{_LENGTH} ?(?:DEEP|DP)\b",
    "tolerance": rf"[±+] ?{_NUMBER}(?: ?/? ?[-+] ?{_NUMBER})?",
    "diameter": rf"⌀ ?{_LENGTH}",
    "through": r"THR(?:U|OUGH)(?: ALL)?\b",
    "both": r"(?:NEAR(?: SIDE)? ?(?:&|AND) ?FAR|BOTH) SIDES?\b",
    "far": r"(?:FROM )?FAR ?SIDE\b",
    "near": r"(?:FROM )?NEAR ?SIDE\b",
    "fit": r"(?:[E-HKNP]|JS)\d{1,2}\b",
}
_SCALES = {"MM": 1, "IN": MM_PER_INCH, "INCH": MM_PER_INCH, '"': MM_PER_INCH}
_PATTERNS = {word: re.compile(pattern) for word, pattern in _WORDS.items()}


@dataclass(frozen=True)
class Length:
    """`scale` is the mm in its unit, where it names one."""

    value: float
    scale: float | None = None

    def mm(self, table_scale: float) -> float:
        return self.value * (self.scale or table_scale)


@dataclass
class Clause:
    """One line of a callout."""

    kind: Literal["diameter", "counterbore", "countersink", "thread"]
    diameter: Length
    thread: Thread | None = None
    depth: Length | None = None
    through: bool = False
    angle: float | None = None
    fit: str = ""
    near: bool = True
    far: bool = False


@dataclass
class Callout:
    clauses: list[Clause] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)

    def of_kind(self, *kinds: str) -> list[Clause]:
        return [clause for clause in self.clauses if clause.kind in kinds]


def read_callout(written: str) -> Callout:
    """Raises `Unreadable` for a figure that it cannot place. Words that it does not know are kept as `unread`."""
    if len(written) > _LONGEST:
        raise Unreadable(f"is past the limit of {_LONGEST} characters")
    text, callout = _plain(written), Callout()
    while text := text.lstrip(" ,;|()"):
        word, found = _next_word(text)
        if found:
            _take(callout, word, found)
            text = text[found.end() :]
            if found[0][-1].isdigit() and text[:1].isalpha() and not _next_word(text)[1]:
                raise Unreadable(f"“{found[0]}{text.split()[0][:20]}” is not a number")
            continue
        unknown, _, text = text.partition(" ")
        if re.search(r"[\d⌀↧⌴⌵]", unknown):
            raise Unreadable(f"“{unknown[:40]}” is not understood; write a size as in ⌀6.8 ↧ 20, M8 ↧ 16 or ⌀9 THRU")
        callout.unread.append(unknown)
    if not callout.of_kind("diameter", "thread"):
        raise Unreadable(f"“{written[:60]}” gives neither a diameter nor a thread")
    return callout


def _next_word(text: str) -> tuple[str, re.Match[str] | None]:
    return next(((word, found) for word, pattern in _PATTERNS.items() if (found := pattern.match(text))), ("", None))


def _plain(written: str) -> str:
    text = written.upper()
    for pattern, sign in _SIGNS.items():
        text = re.sub(pattern, sign, text)
    text = " ".join(text.split())
    is_bare_diameter = re.match(rf"{_LENGTH}(?:$| ?(?:THR|↧|H\d))", text)
    return f"⌀{text}" if is_bare_diameter else text


def _take(callout: Callout, word: str, found: re.Match[str]) -> None:
    if word in ("metric", "npt", "g", "unified"):
        thread = _thread(word, found)
        callout.clauses.append(Clause("thread", Length(thread.diameter, 1), thread))
    elif word in ("diameter", "counterbore", "countersink"):
        callout.clauses.append(Clause(word, _length(found)))  # type: ignore[arg-type]
    elif word == "tolerance":
        callout.unread.append(found[0])
    elif word != "count":
        if not callout.clauses:
            raise Unreadable(f"“{found[0]}” stands before any diameter or thread")
        _modify(callout.clauses[-1], word, found)


def _modify(clause: Clause, word: str, found: re.Match[str]) -> None:
    match word:
        case "depth" | "deep" if clause.depth:
            raise Unreadable(f"“{found[0]}” is a second depth for one diameter")
        case "depth" | "deep":
            clause.depth = _length(found)
        case "angle":
            clause.angle = _number(found["value"])
        case "through":
            clause.through = True
        case "fit":
            clause.fit = found[0]
        case _:
            clause.near, clause.far = word != "far", word != "near"


def _thread(word: str, found: re.Match[str]) -> Thread:
    size = found["size"].replace("-", " ")
    if word == "unified":
        is_numbered = size.isdigit() and int(found["per_inch"]) >= 24
        return threads.unified(f"#{size}" if is_numbered else size, int(found["per_inch"]))
    if word == "metric":
        diameter = _number(size)
        pitch = _number(found["pitch"]) if found["pitch"] else threads.COARSE_PITCHES.get(diameter)
        if not pitch or pitch > diameter / 3:
            raise Unreadable(f"“{found[0]}” needs a pitch, and ↧ before a depth, as in M8x1.25 ↧ 16")
        return threads.metric(diameter, pitch)
    if size not in threads.PIPE_THREADS[word.upper()]:
        raise Unreadable(f"the pipe thread “{found[0]}” is not known; give the diameter of its core alone")
    return threads.pipe(word.upper(), size)


def _length(found: re.Match[str]) -> Length:
    if "/" in found["value"]:
        length = Length(threads.inches(found["value"].replace("-", " ")), MM_PER_INCH)
    else:
        length = Length(_number(found["value"]), _SCALES.get(found["unit"]))
    if not length.value:
        raise Unreadable(f"“{found[0]}” must be more than 0")
    return length


def _number(text: str) -> float:
    return float(text.replace(",", "."))
