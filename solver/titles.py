"""The titles that engineers give their columns in English, German, French, Italian, Spanish and Russian.

Case, accents, spaces and punctuation do not count, and a slash is the same as "per" in any of the languages.
"""

from collections.abc import Iterable


def _list(*languages: str) -> tuple[str, ...]:
    return tuple(title for language in languages for title in language.split(", "))


def joined(names: Iterable[str], words: tuple[str, ...]) -> tuple[str, ...]:
    """Each name with each word before or after it."""
    return tuple(title for name in names for word in words for title in (f"{name} {word}", f"{word} {name}"))


def _numbered(*languages: str) -> tuple[str, ...]:
    return (*_list(*languages), *joined(_list(*languages), _NUMBER))


def _with_symbols(symbols: str, *languages: str) -> tuple[str, ...]:
    """Such as “Drehzahl n”."""
    return (*_list(*languages), *(f"{name} {symbol}" for name in _list(*languages) for symbol in symbols.split()))


_NUMBER = _list(
    "no, number, id, code, nr, nummer, n, numéro, numéro de, no de, code de, codice, código, código de, номер, код"
)

LOWEST = _list("min, minimum, from, low, lowest", "von, minimal", "mini, minimale, de", "minimo, minima, da", "desde")
LOWEST += _list("мин, от, минимальная, минимальный, минимальные, минимум")
HIGHEST = _list("max, maximum, to, high, highest", "bis, maximal", "maxi, maximale, à", "massimo, massima", "hasta")
HIGHEST += _list("máximo, máxima", "макс, до, максимальная, максимальный, максимальные, максимум")

# Words in a title that say nothing of its unit.
REMARKS = _list(
    "optional, required, total, nominal, approx, actual, target, new, old, working, value, axial, x, y, z",
    "gesamt, soll, ist, ca, neu, alt, Pflicht, Wert",
    "facultatif, obligatoire, totale, nominale, env, utile, nouveau, nouvelle, valeur",
    "facoltativo, nuovo, nuova, valore, opcional, aprox, nuevo, nueva, valor",
    "общий, полный, рабочий, рабочая, новый, новая, значение",
)
UNIT = _list("unit, units, uom", "Einheit, Einheiten, Maßeinheit", "unité, unités", "unità, udm", "unidad, unidades")
UNIT += _list("ед изм, единица, единицы, единица измерения")

PART = _numbered(
    "part, workpiece, component",
    "Teil, Teile, Werkstück, Bauteil, Artikel",
    "pièce",
    "pezzo, particolare, articolo",
    "pieza",
    "деталь, детали, изделие",
) + _list("Sachnummer, Sach-Nr, référence pièce, обозначение детали")
OPERATION = _numbered(
    "operation, op",
    "Arbeitsgang, Arbeitsschritt, Vorgang, AG, AVO",
    "operazione",
    "operación",
    "операция, операции, опер",
) + _list("переход, no перехода, номер перехода, no d'opération, numéro d'opération")
NAME = _list(
    "operation name, description",
    "Bezeichnung, Benennung, Beschreibung",
    "nom, désignation, libellé",
    "nome, descrizione, denominazione",
    "nombre, descripción, denominación",
    "наименование, название, описание, наименование операции, содержание операции",
)
SIDE = _list("face, Seite, Bearbeitungsseite, côté, lato, faccia, lado, cara, сторона, сторона обработки")
STROKE = _with_symbols(
    "l",
    "stroke, working stroke, stroke length, travel",
    "Hub, Arbeitshub, Hublänge, Arbeitsweg, Vorschubweg, Verfahrweg",
    "course, course de travail, course d'usinage, course utile",
    "corsa, corsa di lavoro, corsa utile",
    "carrera, carrera de trabajo, recorrido",
    "ход, рабочий ход, длина хода, длина рабочего хода",
)
AFTER = _list(
    "predecessors, predecessor",
    "nach, Vorgänger",
    "après, prédécesseur, prédécesseurs, antécédent, antécédents",
    "dopo, predecessore, predecessori, precedenze",
    "después, después de, tras, predecesor, predecesora, predecesores, predecesoras",
    "после, предшественник, предшественники, предшествующие, предшествующие операции",
)
PROCESS = _list("Verfahren, Prozess, Bearbeitungsart, procédé, processo, lavorazione, proceso, процесс, вид обработки")
TOOL = _list("Werkzeug, outil, utensile, herramienta, инструмент, режущий инструмент")
DIAMETER = _list("ø, d, tool ø, Werkzeug ø, ø outil, ø utensile") + _with_symbols(
    "ø d",
    "diameter, dia, diam, tool diameter",
    "Durchmesser, Durchm, Werkzeugdurchmesser",
    "diamètre, diamètre outil",
    "diametro, diametro utensile, diámetro herramienta",
    "диаметр, диам, диаметр инструмента",
)
POWER = _list("Leistung, Schnittleistung, puissance, potenza, potencia, мощность, мощность резания")
THRUST = _list(
    "feed force, Vorschubkraft, Axialkraft, poussée, effort axial, spinta, empuje, осевая сила, осевое усилие"
)

_FEED = "feed, feed rate, Vorschub, avance, avanzamento, подача"
FEED = _with_symbols(
    "vf f s",
    _FEED,
    "feed per min, feed per minute",
    "Vorschubgeschwindigkeit, vitesse d'avance, velocità di avanzamento, velocidad de avance",
    "минутная подача, скорость подачи",
) + _list("vf, f, sм, sмин")
FEED_PER_REVOLUTION = (
    *_with_symbols(
        "f fn",
        "feed/rev, feed/revolution, Vorschub/U, Vorschub/Umdrehung, Umdrehungsvorschub",
        "avance/tr, avance/tour, avanzamento/giro, avance/rev, avance/vuelta, avance/revolución",
        "подача/об, подача/оборот, оборотная подача",
    ),
    *(f"{name} fn" for name in _list(_FEED)),
    *_list("fn, f/rev, f/U, sо"),
)
SPINDLE_SPEED = _with_symbols(
    "n",
    "spindle speed, rpm, spindle rpm, revolutions",
    "Drehzahl, Spindeldrehzahl",
    "vitesse de rotation, vitesse de broche, vitesse broche, fréquence de rotation",
    "giri, numero di giri, velocità mandrino, velocità di rotazione",
    "revoluciones, velocidad de giro, velocidad del husillo",
    "обороты, число оборотов, частота вращения, обороты шпинделя",
) + _list("n, U/min, 1/min, tr/min, tr/mn, giri/min, об/мин")
# These may as well mean the spindle's.
ANY_SPEED = _list("speed, Geschwindigkeit, vitesse, velocità, velocidad, скорость")
CUTTING_SPEED = _with_symbols(
    "vc v",
    "cutting speed, surface speed, Schnittgeschwindigkeit, vitesse de coupe",
    "velocità di taglio, velocidad de corte, скорость резания",
) + _list("vc, v")

TYPE_CODE = _list("type, operation type, type code, Typ, Kürzel, Kennung, codice, tipo, código, код, тип")
MATERIAL = _list("Werkstoff, matière, matériau, materiale, материал")
DEPTH = _list("Tiefe, profondeur, profondità, profundidad, глубина")
