"""Catalogue parts, drafts, and the design editor as a browser would post it."""

from html.parser import HTMLParser

from tests.support.repository import two_covers


def make_part(user, code, *operations):
    from designs.catalogue.parts.saving import create_part

    return create_part(user, code, part_content(*operations))


def part_content(*operations, stroke=10):
    return {
        "sides": ["top"],
        "orientations": [{"id": "up", "vertical": "top"}, {"id": "lying", "vertical": None}],
        "operations": [{"id": id_, "side": "top", "stroke": stroke, "feed": [50, 100]} for id_ in operations],
        "precedence": [{"before": operations[0], "after": id_} for id_ in operations[1:]],
    }


def revise(user, part, content):
    from designs.catalogue.parts.saving import revise_part

    part.refresh_from_db()
    return revise_part(user, part, content, base=part.latest_revision.number, message="Revised")


def draft_for(*parts, **changes):
    from designs.versions.draft import parse_draft

    return parse_draft(
        {
            "parts": [{"revision": part.latest_revision_id} for part in parts],
            "machine": two_covers()["machine"],
            "shifts": {"days": 5, "shifts_per_day": 2, "hours_per_shift": 8, "availability": 85},
            "batches": [{"id": "week", "quantities": {part.code: 100 for part in parts}}],
        }
        | changes
    )


class Editor:
    """Posts what the last page's form holds, with changes by field name (`__` for `-`)."""

    def __init__(self, client, address):
        self.client = client
        self.show(client.get(address))

    def show(self, response):
        self.response = response
        if response.status_code == 200:
            form = _Form()
            form.feed(response.text)
            self.fields, self.address = form.fields, form.action
        return response

    def press(self, action, **typed):
        typed = {name.replace("__", "-"): text for name, text in typed.items()}
        assert set(typed) <= set(self.fields)
        return self.show(self.client.post(self.address, self.fields | typed | {"action": action}))

    @property
    def faults(self):
        return {fault.anchor: fault.message for fault in self.response.context["faults"]}


class _Form(HTMLParser):
    def __init__(self):
        super().__init__()
        self.fields, self.action, self.open = {}, None, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if given.get("id") == "draft":
            self.action = given["action"]
        elif tag == "input" and given.get("type") in ("checkbox", "radio"):
            self.fields |= {given["name"]: given.get("value", "on")} if "checked" in given else {}
        elif tag == "input":
            self.fields[given["name"]] = given["value"].replace("\n", "")
        elif tag in ("select", "textarea"):
            self.open = tag, given["name"]
            self.fields |= {given["name"]: ""} if tag == "textarea" else {}
        elif tag == "option" and self.open and ("selected" in given or self.open[1] not in self.fields):
            self.fields[self.open[1]] = given["value"]

    def handle_data(self, text):
        if self.open and self.open[0] == "textarea":
            self.fields[self.open[1]] += text

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None
