"""The shop's own records. `tasks` is the work that the web process has promised, and the worker has yet to do."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

import settings

SCHEMA = """
CREATE TABLE IF NOT EXISTS estimates (reference TEXT PRIMARY KEY, job_id TEXT);
CREATE TABLE IF NOT EXISTS payables (order_id TEXT PRIMARY KEY, job_id TEXT NOT NULL, total TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS tasks (id TEXT PRIMARY KEY, kind TEXT, payload TEXT, state TEXT DEFAULT 'waiting');
"""


@contextmanager
def transaction() -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(settings.DATABASE, timeout=30)) as connection, connection:
        yield connection


def prepare() -> None:
    """Both processes call this, since either may start first."""
    with transaction() as database:
        database.executescript(SCHEMA)
