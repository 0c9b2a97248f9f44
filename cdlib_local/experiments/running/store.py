"""The run store: finished runs in one SQLite file, each written in a transaction of its own."""

import json
import sqlite3
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .runs import Outcome

FORMAT_VERSION = 1

_APPLICATION_ID = 0x43444C52  # "CDLR"
_LOCK_SECONDS = 60
_SCHEMA = """
CREATE TABLE runs (
    key TEXT PRIMARY KEY,
    status TEXT NOT NULL,
    record TEXT NOT NULL,
    payload BLOB NOT NULL,
    checksum INTEGER NOT NULL
)
"""
# Of two processes that finish one run the first wins, so that all readers agree.
_INSERT = """
INSERT INTO runs VALUES (?, ?, ?, ?, ?) ON CONFLICT (key) DO UPDATE
SET (status, record, payload, checksum)
    = (excluded.status, excluded.record, excluded.payload, excluded.checksum)
WHERE runs.status != 'ok'
"""


class StoreError(OSError):
    """The run store cannot be read or written. What it held is left as it was."""


class RunStore:
    """Outcomes by key. Several processes of one machine may use the same file."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        with self._explained():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._db = sqlite3.connect(self.path, timeout=_LOCK_SECONDS, isolation_level=None)
            try:
                self._prepare()
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._db.close()

    def get(self, key: str) -> Outcome | None:
        with self._explained():
            row = self._db.execute(
                "SELECT status, CAST(record AS BLOB), payload, checksum FROM runs WHERE key = ?",
                (key,),
            ).fetchone()
        if row is None:
            return None
        status, record, payload, checksum = row
        intact = isinstance(record, bytes) and isinstance(payload, bytes)
        if not intact or checksum != zlib.crc32(record + payload):
            raise self._damaged("a run does not match its checksum")
        return Outcome(status, payload=payload, **json.loads(record))

    def put(self, key: str, outcome: Outcome) -> Outcome:
        """Keep an outcome, and return the one that now stands under its key."""
        fields = ("error", "facts", "provenance")
        record = json.dumps({name: getattr(outcome, name) for name in fields})
        checksum = zlib.crc32(record.encode() + outcome.payload)
        with self._explained():
            row = (key, outcome.status, record, outcome.payload, checksum)
            written = self._db.execute(_INSERT, row).rowcount
        return outcome if written else self.get(key) or outcome

    def _prepare(self) -> None:
        if self._is_new():
            self._db.execute("BEGIN IMMEDIATE")
            if self._is_new():  # another process may have come first
                self._db.execute(_SCHEMA)
                self._db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                self._db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            self._db.execute("COMMIT")
        # A write-ahead log survives a kill without waiting for the disk after each run. SQLite
        # does not wait for the lock that switching to it needs.
        deadline = time.monotonic() + _LOCK_SECONDS
        while True:
            try:
                self._db.execute("PRAGMA journal_mode = WAL")
                break
            except sqlite3.OperationalError as error:
                if "BUSY" not in error.sqlite_errorname or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)
        self._db.execute("PRAGMA synchronous = NORMAL")

    def _is_new(self) -> bool:
        application, version, n_tables = self._db.execute(
            "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if not (application or version or n_tables):
            return True
        if application != _APPLICATION_ID:
            raise StoreError(f"{self.path} is another program's database; choose another file.")
        if version > FORMAT_VERSION:
            raise StoreError(
                f"The run store {self.path} has format {version}, and this release reads up to "
                f"{FORMAT_VERSION}. Upgrade cdlib-local, or choose another file."
            )
        return False

    def _damaged(self, cause: object) -> StoreError:
        return StoreError(
            f"The run store {self.path} is damaged, or is no run store ({cause}). It was left as "
            "it is: restore a copy, or move it away to start a new one."
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except StoreError:
            raise
        except UnicodeDecodeError as error:
            raise self._damaged(error) from None
        except (sqlite3.Error, OSError) as error:
            code = getattr(error, "sqlite_errorname", "SQLITE_CANTOPEN")
            if code.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")):
                raise self._damaged(error) from None
            if code.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
                advice = "The disk is full or failing: free some space"
            elif code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
                advice = "Close the program that keeps it locked"
            else:
                advice = "Make sure that it is a file in a writable folder"
            raise StoreError(
                f"Cannot use the run store {self.path} ({error}). {advice}, then run the study "
                "again; it resumes from the runs kept so far."
            ) from None
