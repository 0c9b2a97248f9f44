"""What one function says, apart from comments, docstrings, annotations, layout and its file.

The answer is about the code that is loaded. Its source counts only if it still compiles to that
code; else the bytecode stands in, which differs between versions of Python.
"""

import ast
import dis
import hashlib
import linecache
import warnings
from collections.abc import Iterator
from functools import cache, lru_cache
from types import CodeType
from typing import Any, NamedTuple

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
# Where an import points is left out, since what it finds is looked at instead.
_SILENT_FIELDS = {"annotation", "returns", "type_comment", "kind", "module", "level"}

# From a digest of bytecode to that of its syntax. Workers, which may lack the source, are told.
known_syntax: dict[str, str] = {}


class Reading(NamedTuple):
    """A function's bytecode, nested functions included."""

    digest: str
    globals: tuple[str, ...]
    names: frozenset[str]  # of globals and attributes
    texts: frozenset[str]  # its string constants
    imports: tuple[tuple[str, tuple[str, ...]], ...]  # a module, and the names taken from it


def digest_of(value: Any) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:16]


@cache
def read(code: CodeType) -> Reading:
    steps = [s for s in dis.get_instructions(code) if s.opname not in ("NOP", "EXTENDED_ARG")]
    inner = [read(step.argval) for step in steps if isinstance(step.argval, CodeType)]
    loaded = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    constants = [step.argval for step in steps if step.opcode in dis.hasconst]
    imports = [
        ("." * level.argval + step.argval, taken.argval or ())
        for level, taken, step in zip(steps, steps[1:], steps[2:], strict=False)
        if step.opname == "IMPORT_NAME"
    ]
    program = [
        (s.opname, _spelled(code.co_consts[s.arg or 0]) if s.opcode in dis.hasconst else s.argrepr)
        for s in steps
    ]
    counts = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    shape = counts, code.co_flags & 0xFFF, code.co_varnames, code.co_exceptiontable
    return Reading(
        digest_of((code.co_name, shape, program, [s.arg for s in steps if not s.argrepr])),
        tuple(sorted(loaded.union(*(part.globals for part in inner)))),
        frozenset(code.co_names).union(*(part.names for part in inner)),
        frozenset(_texts(constants)).union(*(part.texts for part in inner)),
        (*imports, *(entry for part in inner for entry in part.imports)),
    )


def syntax_digest(code: CodeType) -> str:
    loaded = read(code).digest
    if loaded not in known_syntax:
        linecache.checkcache(code.co_filename)
        source = "".join(linecache.getlines(code.co_filename))
        known_syntax[loaded] = next(
            (
                digest_of([_outline(node.args), _outline(node.body)])
                for compiled, node in _definitions(source).get(code.co_name, ())
                if read(compiled).digest == loaded
            ),
            loaded,
        )
    return known_syntax[loaded]


@lru_cache(64)
def _definitions(source: str) -> dict[str, list[tuple[CodeType, Any]]]:
    """A text's functions by name, each as compiled and as parsed."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            tree = ast.parse(source)
            units = [compile(tree, "", "exec", dont_inherit=True)]
            # IPython compiles a cell statement by statement, which can give other bytecode.
            units += [
                compile(ast.Module([statement], []), "", "exec", dont_inherit=True)
                for statement in tree.body
            ]
        except (SyntaxError, ValueError):
            return {}
    nodes: dict[tuple[str, int], list[Any]] = {}
    for node in ast.walk(tree):
        if isinstance(node, _FUNCTIONS):
            first = min(part.lineno for part in [node, *getattr(node, "decorator_list", ())])
            nodes.setdefault((getattr(node, "name", "<lambda>"), first), []).append(node)
    found: dict[str, list[tuple[CodeType, Any]]] = {}
    for code in units:
        units += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
        here = nodes.get((code.co_name, code.co_firstlineno), ())
        if len(here) == 1:  # two lambdas on a line cannot be told apart
            found.setdefault(code.co_name, []).append((code, here[0]))
    return found


def _outline(node: Any) -> Any:
    """A syntax tree as lists. Empty fields are left out, since each Python adds some."""
    if isinstance(node, list):
        return [_outline(item) for item in node if not _is_docstring(item)]
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if not isinstance(node, ast.AST):
        return node
    return [type(node).__name__] + [
        (name, _outline(value))
        for name, value in ast.iter_fields(node)
        if name not in _SILENT_FIELDS and value not in (None, [])
    ]


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _spelled(constant: Any) -> Any:
    if isinstance(constant, CodeType):
        return read(constant).digest
    if isinstance(constant, frozenset):
        return sorted(map(ascii, constant))  # a set's order differs between processes
    return ascii(constant)


def _texts(constants: Any) -> Iterator[str]:
    for constant in constants:
        if isinstance(constant, tuple | frozenset):
            yield from _texts(constant)
        elif isinstance(constant, str):
            yield constant
