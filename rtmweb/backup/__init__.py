"""Backups of the whole repository.

A backup is a ZIP file: the names of the applied migrations, and each table's rows as PostgreSQL's COPY writes them.
Unlike the output of `pg_dump`, it holds no SQL and loads into an older PostgreSQL as well as a newer one.
"""
