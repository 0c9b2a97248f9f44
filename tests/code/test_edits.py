"""What an edit to a copy of the package compiles again, and which stored runs it repeats."""

import ast
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from cdlib_local._code.origin import PACKAGE

DIGESTS = """
import json
from cdlib_local.experiments.running.code import SOLVERS, solver_digest
print(json.dumps({name: solver_digest(name) for name in SOLVERS}))
"""
STUDY = """
import cdlib_local as cd
def mine(graph, seed):
    return cd.detect(graph, "prune_" + str("louvain").lower(), seed=seed)
graph = {"ring": [(v, (v + 1) % 12) for v in range(12)]}
runs = cd.experiments.run_study(graph, [mine, "fast_greedy"], store="runs", jobs=1)
print(list(runs.status), len(cd.experiments.read_runs("runs")))
"""


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(PACKAGE, tmp_path / "cdlib_local")


def run(package, code, **variables):
    settings = {"PYTHONDONTWRITEBYTECODE": "1", "NUMBA_CACHE_DIR": "", "PYTHONHASHSEED": "random"}
    env = os.environ | settings | {"XDG_CACHE_HOME": str(package.parent)} | variables
    env.pop("_CDLIB_LOCAL_FAMILY", None)
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, cwd=package.parent, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def tidy(package):
    """Comment, reword and reformat every file, and rename two."""
    for path in package.rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                reworded = (ast.get_docstring(node) or "").replace("e", "é")
                node.body[: bool(reworded)] = [ast.Expr(ast.Constant(reworded + " More."))]
        text = re.sub(r"\.(network|louvain_family)( import|')", r".\1_moved\2", ast.unparse(tree))
        path.write_text(f"# A comment.\n{text}\n", encoding="utf-8")
    for name in ("kernels/network", "solvers/general/louvain_family"):
        (package / f"{name}.py").rename(package / f"{name}_moved.py")


def test_tidying_repeats_no_run_and_compiles_nothing_but_an_edit_does(package):
    before = run(package, DIGESTS)[0]
    assert run(package, STUDY)[0] == "['ok', 'ok'] 2"
    tidy(package)
    assert json.loads(run(package, DIGESTS)[0]) == json.loads(before)
    assert run(package, STUDY) == ("['ok', 'ok'] 2", "")

    edit(package / "solvers/general/louvain_family_moved.py", "PRUNED, 1,", "PRUNED, 2,")
    rows, notices = run(package, STUDY)
    assert rows == "['ok', 'ok'] 3" and "passed over 1 stored run " in notices


def test_a_constant_voids_just_the_solvers_that_use_it(package):
    def changed(file, old, new):
        before = json.loads(run(package, DIGESTS)[0])
        edit(package / file, old, new)
        after = json.loads(run(package, DIGESTS)[0])
        return {name for name in before if before[name] != after[name]}

    assert changed("solvers/papers/flmig/annealing.py", "= 0.9", "= 0.8") == {"flmig", "icg"}
    assert changed("solvers/papers/nature/esa.py", "0.7, 1.0", "0.6, 1.0") == {"esa"}
    assert changed("results/partition.py", "Partition by", "Found by") == set()
    rebuilders = changed("kernels/rebuild.py", "_AHEAD = 4", "_AHEAD = 5")
    assert rebuilders == {"msig", "ig", "icg"}


def test_the_cache_notices_an_edited_callee_and_is_not_needed(package):
    kernels = package / "kernels"
    (kernels / "inner.py").write_text("from .jit import kernel\n@kernel\ndef f():\n    return 1\n")
    (kernels / "outer.py").write_text(
        "from .inner import f\nfrom .jit import kernel\n@kernel\ndef g():\n    return f()\n"
    )

    def call(**variables):
        out, err = run(package, "from cdlib_local.kernels.outer import g; print(g())", **variables)
        return out, "compiling" in err

    assert [call(), call()] == [("1", True), ("1", False)]
    edit(kernels / "inner.py", "1", "2")
    assert call() == ("2", True)
    for file in kernels.glob("__pycache__/g_*"):
        file.write_bytes(file.read_bytes()[:-9])
    assert [call(), call()] == [("2", True), ("2", False)]

    # A file where each cache folder would be makes it unwritable, even for root.
    shutil.rmtree(kernels / "__pycache__")
    (blocked := kernels / "__pycache__").touch()
    assert call(HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == ("2", True)


def test_a_study_and_its_workers_say_compiling_once(package):
    code = (
        "import cdlib_local as cd\n"
        "cd.experiments.run_study({1: [(0, 1)]}, 'walktrap', seeds=4, jobs=2)"
    )
    notices = run(package, code, NUMBA_CACHE_DIR=str(package.parent / "empty"))[1]
    assert re.findall(r"compiling the kernels for (\w+)", notices) == ["walktrap"]
