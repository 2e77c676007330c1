"""The design editor's form. Its rows come and go, so it is a tree of typed text instead of a Django form.

`entries` holds that tree, `reading` turns it into a draft, `derived` works out what follows from it, `paging`
shows its long lists in pages, and `fields` pairs it with faults for the templates.
"""
