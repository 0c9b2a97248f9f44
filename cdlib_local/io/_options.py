"""The arguments that settle how a file is read, and the limits that hold for all files."""

from dataclasses import dataclass, field
from numbers import Integral

from ..graph.build import check_kind
from .errors import ReadError

MAX_BYTES = 4 << 30
FREE_UNPACKED_BYTES = 256 << 20  # beyond this, content may be at most MAX_RATIO times its archive
MAX_RATIO = 100
MAX_ARCHIVE_DEPTH = 3
MAX_NESTING = 100
MAX_COLUMNS = 100_000
MAX_SHEET_CELLS = 50_000_000
FREE_DECLARED_NODES = 10_000_000  # and one more for each byte of the file

Column = str | int | None


@dataclass
class Options:
    """The arguments of `read_graph`, and the notes that reading leaves."""

    directed: bool | None = None
    weight: Column = "auto"
    source: Column = None
    target: Column = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    comment: str | None = None
    encoding: str | None = None
    sheet: Column = None
    node_id: str | None = None
    signed: bool = False
    bipartite: bool | None = None
    is_workbook: bool = False
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        check_kind(self.weight, self.directed, self.signed, self.bipartite)
        self.signed = bool(self.signed)
        for name in ("directed", "header", "bipartite"):
            value = getattr(self, name)
            if value not in (None, True, False):
                raise ValueError(f"{name} must be True, False or None, not {value!r}.")
            setattr(self, name, None if value is None else bool(value))
        for name in ("weight", "source", "target", "sheet"):
            check_column(name, getattr(self, name))
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if self.delimiter in ("tab", r"\t"):  # a shell makes a real tab hard to type
            self.delimiter = "\t"
        if self.delimiter is not None and (
            len(self.delimiter) != 1 or self.delimiter in '"\r\n' or not self.delimiter.isascii()
        ):
            raise ValueError(
                "delimiter must be one character such as ',' or ';', 'tab', or ' ' for any white "
                f"space, not {self.delimiter!r}."
            )

    def refuse(self, what: str, *names: str) -> None:
        """Raise if one of these arguments was given, since it means nothing for this format."""
        for name in names:
            if getattr(self, name) not in (None, "auto"):
                raise ReadError(f"{name}={getattr(self, name)!r} does not apply to {what}.")


def check_column(name: str, value: object) -> None:
    """Raise unless `value` can name a column."""
    if isinstance(value, bool) or not isinstance(value, str | Integral | None):
        raise ValueError(f"{name} must be a name, a number from 1 or None, not {value!r}.")


def check_declared_nodes(count: int, file_size: int, line: int) -> None:
    """Refuse a header that would make a small file fill the memory."""
    if count > FREE_DECLARED_NODES + file_size:
        raise ReadError(
            f"line {line} declares {count:,} nodes; the limit is {FREE_DECLARED_NODES:,} plus one "
            "for each byte of the file."
        )


def shown(text: str) -> str:
    """A piece of a file, quoted and cut short for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
