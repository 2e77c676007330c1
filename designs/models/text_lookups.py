"""How the database compares and orders names: `name__folded__contains`, `code__composed__in`, `code__natural`."""

from django.db.models import CharField, TextField, Transform

from solver.names import INVISIBLE


class Composed(Transform):
    """As `solver.names.composed`, which the other side of a comparison must have been through."""

    lookup_name = "composed"
    template = "normalize(%(expressions)s, NFC)"


class Folded(Transform):
    """For searching: both sides lose their case, their invisible characters, and the way their accents are stored."""

    lookup_name = "folded"
    bilateral = True
    # Plain ASCII, which most text is, takes the short way.
    template = (
        "(SELECT CASE WHEN octet_length(given) = length(given) THEN lower(given) ELSE "
        f"replace(translate(lower(regexp_replace(normalize(given, NFKC), '[{INVISIBLE}]', '', 'g')), "
        "'ςё', 'σе'), 'ß', 'ss') END FROM (SELECT (%(expressions)s)::text AS given) AS folding)"
    )


class Natural(Transform):
    """For ordering: 2 before 10, and letters whatever their case and accents."""

    lookup_name = "natural"
    template = (
        "regexp_replace(regexp_replace(regexp_replace("
        "replace(lower(normalize(%(expressions)s, NFKD)), 'ß', 'ss'), '[\u0300-\u036f]', '', 'g'), "
        r"'[0-9]+', '00000000000000000000\&', 'g'), '0*([0-9]{20,})', '\1', 'g') COLLATE "
        '"C"'
    )


for kind in (CharField, TextField):
    for transform in (Composed, Folded, Natural):
        kind.register_lookup(transform)
