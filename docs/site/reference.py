"""The reference: a page for each public module, and links to it from names in code type."""

import inspect
import re
from functools import cache
from importlib import import_module
from typing import Any

from contents import MODULES, RESULTS
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging

PACKAGE = "cdlib_local"
_PAGE = re.compile(r"\b(docs/[\w/-]+)\.md\b")


def _full(*parts: str) -> str:
    return ".".join(filter(None, (PACKAGE, *parts)))


@cache
def public_names() -> dict[str, Any]:
    """Each public function and class, under its shortest name without the package's."""
    found: dict[str, Any] = {}
    for path in MODULES:
        module = import_module(_full(path))
        for name in sorted(module.__all__, key=str.lower):
            member = getattr(module, name)
            if not inspect.ismodule(member) and member not in found.values():
                found[f"{path}.{name}".lstrip(".")] = member
    return found


def pages() -> dict[str, str]:
    """The reStructuredText of each page, by its name."""
    written = {}
    for path, title in MODULES.items():
        members = {
            name.rpartition(".")[2]: member
            for name, member in public_names().items()
            if name.rpartition(".")[0] == path
        }
        lines = [_heading(title), f".. module:: {_full(path)}"]
        lines += [f"These names are in ``{'.'.join(filter(None, ['cd', path]))}``."]
        lines += ["\n   ".join([".. autosummary::\n   :nosignatures:\n", *members])]
        for name, member in members.items():
            if not inspect.isclass(member):
                lines.append(f".. autofunction:: {name}")
            else:
                lines.append(f".. autoclass:: {name}\n   :members:")
        for result in RESULTS.get(path, ()):
            lines.append(f".. autoclass:: {_full(path, result)}\n   :members:")
        written[f"reference/{path or 'core'}"] = "\n\n".join(lines) + "\n"
    command = f".. click:: {PACKAGE}.cli:main\n   :prog: cdlib-local\n   :nested: full\n"
    return written | {"reference/command-line": f"{_heading('The command line')}\n\n{command}"}


def _heading(title: str) -> str:
    return f"{title}\n{'=' * len(title)}"


def _target(text: str, page: str) -> str | None:
    """The public name that a span of code stands for, if it plainly stands for one."""
    name = text.partition("(")[0]
    if name.startswith("cd."):
        if name[3:] not in public_names() and name[3:] not in MODULES:
            logging.getLogger(__name__).warning(f"{name} is no public name", location=page)
        return _full(name[3:])
    if page.startswith("reference/"):
        scopes = [page.removeprefix("reference/") + ".", ""]
    else:
        scopes = ["solvers."] if page.startswith("docs/") else []
    return next((_full(scope + name) for scope in scopes if scope + name in public_names()), None)


def _link_names(app: Sphinx, doctree: nodes.document) -> None:
    for span in list(doctree.findall(nodes.literal)):
        if isinstance(span.parent, nodes.reference | nodes.title | addnodes.pending_xref):
            continue
        if target := _target(span.astext(), app.env.docname):
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=target)
            span.replace_self(link)
            link += span


def _link_pages(app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list) -> None:
    lines[:] = [_PAGE.sub(r":doc:`/\1`", line) for line in lines]


def _hide_constructor(app: Sphinx, what: str, name: str, obj: Any, *_: Any) -> tuple | None:
    """A result is made by a function; its fields are listed as attributes."""
    return ("", None) if hasattr(obj, "__dataclass_fields__") else None


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", _link_names)
    app.connect("autodoc-process-docstring", _link_pages)
    app.connect("autodoc-process-signature", _hide_constructor)
    return {"parallel_read_safe": True}
