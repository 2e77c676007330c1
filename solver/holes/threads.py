"""Standard threads, and what a plain hole's diameter suggests."""

from fractions import Fraction

from solver.holes.features import MM_PER_INCH, Thread, Unit

# ISO 261: the pitch by the diameter.
COARSE_PITCHES = {
    1.6: 0.35, 2: 0.4, 2.5: 0.45, 3: 0.5, 4: 0.7, 5: 0.8, 6: 1, 8: 1.25, 10: 1.5, 12: 1.75, 14: 2, 16: 2,
    18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5, 36: 4, 42: 4.5, 48: 5,
}  # fmt: skip
_FINE_PITCHES = [(8, 1), (10, 1), (10, 1.25), (12, 1.25), (12, 1.5), (14, 1.5), (16, 1.5), (18, 1.5), (20, 1.5)]
# ASME B1.1: threads per inch, coarse and fine.
_UNIFIED = {
    "#4": (40, 48), "#6": (32, 40), "#8": (32, 36), "#10": (24, 32), "1/4": (20, 28), "5/16": (18, 24),
    "3/8": (16, 24), "7/16": (14, 20), "1/2": (13, 20), "5/8": (11, 18), "3/4": (10, 16), "1": (8, 12),
}  # fmt: skip
# ISO 228 and ASME B1.20.1: the outer diameter in mm, and threads per inch.
PIPE_THREADS: dict[str, dict[str, tuple[float, float]]] = {
    "G": {
        "1/8": (9.728, 28), "1/4": (13.157, 19), "3/8": (16.662, 19), "1/2": (20.955, 14), "3/4": (26.441, 14),
        "1": (33.249, 11),
    },
    "NPT": {
        "1/16": (7.938, 27), "1/8": (10.287, 27), "1/4": (13.716, 18), "3/8": (17.145, 18), "1/2": (21.336, 14),
        "3/4": (26.67, 14), "1": (33.401, 11.5),
    },
}  # fmt: skip
_DOWEL_SIZES = (3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 30)
# A model shows a thread as a cylinder between its minor diameter and its tap drill: so many pitches below its size.
_MINOR_DIAMETER = 1.0825
_PIPE_MINOR_DIAMETER = 1.281
_CORE_TOLERANCE = 0.06


def metric(diameter: float, pitch: float) -> Thread:
    name = f"M{diameter:g}" + ("" if COARSE_PITCHES.get(diameter) == pitch else f"x{pitch:g}")
    return Thread(name=name, diameter=diameter, pitch=pitch)


def unified(size: str, per_inch: int) -> Thread:
    """`size` is a number such as `#10`, or inches such as `1/4`, `1 1/8` or `.25`."""
    diameter = 0.06 + 0.013 * int(size[1:]) if size.startswith("#") else inches(size)
    series = dict(zip(_UNIFIED.get(size, ()), ("UNC", "UNF"), strict=False)).get(per_inch, "UN")
    name = f"{size}-{per_inch} {series}"
    return Thread(name=name, diameter=round(diameter * MM_PER_INCH, 3), pitch=_pitch(per_inch))


def inches(size: str) -> float:
    return float(sum(map(Fraction, size.split())))


def pipe(standard: str, size: str) -> Thread:
    diameter, per_inch = PIPE_THREADS[standard][size]
    return Thread(name=f"G{size}" if standard == "G" else f"{size} NPT", diameter=diameter, pitch=_pitch(per_inch))


def tap_drill(thread: Thread) -> float:
    return round(thread.diameter - thread.pitch, 2)


def proposals_for(diameter: float, unit: Unit) -> tuple[str, ...]:
    """Threads of which this is the core, then a reamed fit. The file's own system of units comes first."""
    threads = [*_INCH, *_METRIC] if unit == "inch" else _METRIC
    names = [thread.name for thread in threads if _is_core(diameter, thread)]
    is_dowel = any(abs(diameter - size) < 0.002 for size in _DOWEL_SIZES)
    return (*names, *["H7"] * is_dowel)


def _is_core(diameter: float, thread: Thread) -> bool:
    minor = _PIPE_MINOR_DIAMETER if thread.name.startswith("G") else _MINOR_DIAMETER
    slack = _CORE_TOLERANCE * thread.pitch
    return thread.diameter - minor * thread.pitch - slack <= diameter <= thread.diameter - thread.pitch + slack


def _pitch(per_inch: float) -> float:
    return round(MM_PER_INCH / per_inch, 3)


_METRIC = [metric(*size) for size in (*COARSE_PITCHES.items(), *_FINE_PITCHES)]
_METRIC += [pipe("G", size) for size in PIPE_THREADS["G"]]
_INCH = [unified(size, per_inch) for size, series in _UNIFIED.items() for per_inch in series]
THREADS = {thread.name: thread for thread in (*_METRIC, *_INCH)}
