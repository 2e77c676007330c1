"""The worked example with markup in every name."""

import json
import re

import solver
from tests.support.machines import machine, roomy_covers
from tests.support.repository import import_design

# A formula, a tag that browsers and plotly both read, a way out of a script and of an attribute, and a placeholder.
MARKUP = '=1+1<a href="/x">m</a></script>"%{x}'


def marked_up(data):
    names = r'"(A|B|[AB]-[a-z]+|top|front|top-up|front-up|week|Two covers)"(?![:])|"(A|B)"(?=:)'
    return json.loads(re.sub(names, lambda name: json.dumps(MARKUP + (name[1] or name[2])), json.dumps(data)))


def variants_with_markup(designer):
    """Two, of a version in which every id, name and tool starts with `MARKUP`."""
    from designs.variants.storing import store_variant

    problem = roomy_covers()
    problem["batches"].append({"id": "B", "sequence": ["B"], "repeats": 1})
    problem = marked_up(problem)
    for part in problem["parts"]:
        for named in (part, *part["operations"]):
            named["name"] = MARKUP
        part["operations"][0]["tool"] = MARKUP
    version = import_design(designer, problem).latest_version
    designs = [solver.Design.from_json(marked_up(machine(cost).to_json())) for cost in (12, 14)]
    return [store_variant(designer, version, design, label=MARKUP) for design in designs]
