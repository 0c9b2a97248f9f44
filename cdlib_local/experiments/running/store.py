"""The run store: finished runs in one SQLite file, each written in a transaction of its own."""

import json
import shutil
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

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

    def __init__(self, path: str | Path, *, create: bool = True) -> None:
        self.path = Path(path).expanduser()
        self._resources = ExitStack()
        if not create and not self.path.is_file():
            raise StoreError(f"There is no run store {self.path}. Check the path.")
        with self._explained():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            try:
                self._open()
                if create and self._empty:
                    self.prepare_to_write()
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        self._resources.close()

    def get(self, key: str) -> Outcome | None:
        return next(iter(self._select("key = ?", key)), None)

    def starting_with(self, prefix: str) -> list[Outcome]:
        """The outcomes whose keys start so, oldest first."""
        return self._select("key >= ? AND key < ? ORDER BY rowid", prefix, prefix + "~")

    def undivided_keys(self) -> dict[str, dict[str, set[str]]]:
        """The keys that release 0.1 wrote, by their runs' graph and code."""
        found: dict[str, dict[str, set[str]]] = {}
        if self._empty:
            return found
        fields = "key, json_extract(record, '$.provenance.graph', '$.provenance.code')"
        with self._explained():
            for key, source in self._db.execute(
                f"SELECT {fields} FROM runs WHERE key NOT LIKE '%-%'"
            ):
                graph, code = json.loads(source)
                found.setdefault(graph, {}).setdefault(code, set()).add(key)
        return found

    def put(self, key: str, outcome: Outcome) -> Outcome:
        """Keep an outcome, and return the one that now stands under its key."""
        fields = ("error", "facts", "provenance")
        record = json.dumps({name: getattr(outcome, name) for name in fields})
        checksum = zlib.crc32(record.encode() + outcome.payload)
        with self._explained():
            row = (key, outcome.status, record, outcome.payload, checksum)
            written = self._db.execute(_INSERT, row).rowcount
        return outcome if written else self.get(key) or outcome

    def prepare_to_write(self) -> None:
        """Raise now, before any run is made, if it could not be kept."""
        with self._explained():
            if self._copied:
                raise PermissionError("it is read-only, and lacks some of the study's runs")
            # With a rollback journal each finished run is in the file itself. Release 0.1 chose
            # a write-ahead log, which stays for as long as another process has the store open.
            with suppress(sqlite3.OperationalError):
                self._db.execute("PRAGMA journal_mode = DELETE")
            self._db.execute("BEGIN IMMEDIATE")
            if self._is_new():
                self._db.execute(_SCHEMA)
                self._db.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            self._db.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            self._db.execute("COMMIT")
            self._empty = False

    def _open(self) -> None:
        self._copied = False
        try:
            self._connect(self.path)
        except sqlite3.OperationalError as error:
            denied = error.sqlite_errorname.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN"))
            if not (denied and self.path.is_file()):
                raise
            # Reading a log or a journal takes writing, which a read-only folder does not allow.
            folder = Path(self._resources.enter_context(TemporaryDirectory()))
            for suffix in ("", "-wal", "-journal"):
                with suppress(FileNotFoundError):
                    shutil.copyfile(f"{self.path}{suffix}", folder / f"runs{suffix}")
            self._copied = True
            self._connect(folder / "runs")

    def _connect(self, path: Path) -> None:
        self._db = sqlite3.connect(path, timeout=_LOCK_SECONDS, isolation_level=None)
        self._resources.callback(self._db.close)
        self._empty = self._is_new()

    def _select(self, condition: str, *values: str) -> list[Outcome]:
        if self._empty:
            return []
        fields = "status, CAST(record AS BLOB), payload, checksum"
        with self._explained():
            rows = self._db.execute(
                f"SELECT {fields} FROM runs WHERE {condition}", values
            ).fetchall()
        outcomes = []
        for status, record, payload, checksum in rows:
            intact = isinstance(record, bytes) and isinstance(payload, bytes)
            if not intact or checksum != zlib.crc32(record + payload):
                raise self._damaged("a run does not match its checksum")
            outcomes.append(Outcome(status, payload=payload, **json.loads(record)))
        return outcomes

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
