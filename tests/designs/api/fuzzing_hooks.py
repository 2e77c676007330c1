"""Loaded by schemathesis in `test_schema_conformance`."""

import os
import re

import schemathesis

FUZZER_ID = int(os.environ["FUZZER_ID"])
OPAQUE = ("cursor", "updated_since", "created_before")
ID_KEYS = ("base", "version", "variant")


@schemathesis.hook
def before_call(context, case, kwargs):
    """Leads most valid cases past the first checks to real rows, and keeps the fuzzer from locking itself out."""
    is_valid = case.meta is not None and case.meta.generation.mode.is_positive
    for holder, key in [(case.path_parameters, "id"), *((case.body, key) for key in ID_KEYS)]:
        text = str(holder.get(key)) if isinstance(holder, dict) else ""
        if re.fullmatch("-?[0-9]+", text):
            is_made_up = not 0 < int(text) < 100 and int(text) % 5 != 4
            if int(text) == FUZZER_ID or (is_valid and is_made_up):
                holder[key] = type(holder[key])(1 + int(text) % 2)
    if is_valid and case.query and len(case.query) > 1:
        case.query = {key: value for key, value in case.query.items() if key not in OPAQUE and value != ""}
