"""Loaded by schemathesis in `test_schema_conformance`."""

import os

import schemathesis

FUZZER_ID = int(os.environ["FUZZER_ID"])
ID_KEYS = ("base", "version", "variant")


@schemathesis.hook
def before_call(context, case, kwargs):
    """Most made-up ids become those of real rows, and the fuzzer cannot lock itself out."""
    for holder, key in [(case.path_parameters, "id"), *((case.body, key) for key in ID_KEYS)]:
        value = holder.get(key) if isinstance(holder, dict) else None
        if str(value) == str(FUZZER_ID) or (type(value) is int and FUZZER_ID < abs(value) < 2**63 and value % 5):
            holder[key] = 1 + int(value) % 4 if int(value) > 0 else value
        elif key == "id" and value == 0:
            holder[key] = 1
