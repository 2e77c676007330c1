"""The addresses that `large_repository.py` measures: every route that answers GET, and lists with their filters."""

import re
from collections.abc import Iterator

from django.urls import URLResolver, get_resolver
from django.utils.regex_helper import normalize

# Whole tables as one file, what needs an upload or a link from a mail, and what is no page of a signed-in user.
LEFT_OUT = re.compile(r"parts/export/|^imports/|^sign-|^password/|^api$|^api/$|remedies")
FILES = re.compile(r"/(workbook|export|template|sample)/$")
# A name in braces stands for a row that is chosen at random for each request.
WITH_PARAMETERS = """
    designs/?q=housings+12  parts/?q=p3+12  parts/?show=out-of-date  parts/?page={last_part_page}
    reviews/?show=waiting  reviews/?q=housings+12  audit/?design={designs}  audit/?action=review.approved
    variants/compare/?variant={variants}&variant={other_variant}
    api/v1/variants/compare/?variants={variants},{other_variant}
    api/v1/parts/?ordering=code  api/v1/parts/?search=p3+12  api/v1/parts/?out_of_date=true
    api/v1/revisions/?part={parts}
    api/v1/designs/?ordering=name  api/v1/designs/?search=housings  api/v1/designs/?part={parts}
    api/v1/designs/?approved=true
    api/v1/versions/?design={designs}  api/v1/versions/?latest=true  api/v1/versions/?search=nowhere
    api/v1/runs/?design={designs}  api/v1/runs/?state=failed  api/v1/runs/?ordering=-updated_at
    api/v1/variants/?design={designs}  api/v1/variants/?version={versions}  api/v1/variants/?approved=true
    api/v1/variants/?what_if=true  api/v1/variants/?ordering=cost  api/v1/variants/?ordering=total_time
    api/v1/variants/?ordering=updated_at  api/v1/variants/?updated_since={lately}  api/v1/variants/?search=housings
    api/v1/reviews/?state=open  api/v1/reviews/?waiting_for_me=true
    api/v1/audit/?design={designs}  api/v1/audit/?actor=approver  api/v1/audit/?search=nowhere
    api/v1/reports/assignments/?approved=true  api/v1/reports/variants/?updated_since={lately}
""".split()  # noqa: SIM905


def addresses() -> list[str]:
    routes = {address for address in _routes(get_resolver(), "") if not LEFT_OUT.search(address)}
    return sorted({*routes, *WITH_PARAMETERS} - {"variants/compare/", "api/v1/variants/compare/"})


def _routes(resolver: URLResolver, prefix: str) -> Iterator[str]:
    for entry in resolver.url_patterns:
        address = prefix + normalize(entry.pattern.regex.pattern)[0][0]
        if isinstance(entry, URLResolver):
            yield from _routes(entry, address)
        else:
            yield re.sub(r"(\w+)/%\(pk\)s", r"\1/{\1}", address).replace("%(number)s", "1")
