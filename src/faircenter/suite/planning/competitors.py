"""What a name in a list of algorithms stands for: ours, a peer, a variant or a function."""

import ast
import hashlib
import sys
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from faircenter.algorithms.table import ALGORITHMS
from faircenter.core.checks import check_name
from faircenter.solver.feasibility.methods import METHODS
from faircenter.suite.peers.table import PEERS
from faircenter.suite.planning.released import own_code_hash
from faircenter.suite.planning.settings import Settings

VARIANTS: dict[str, dict[str, Any]] = {
    "ls0(2)": {"algorithm": "ls0", "options": {"swap_size": 2}},
    "certified-free": {"algorithm": "certified", "kind": "free"},
    "certified-exact": {"algorithm": "certified", "options": {"gap": 0}},
    "fpt-3-plain": {"algorithm": "fpt-3", "options": {"beam": False}},
    "fpt-submodular-plain": {"algorithm": "fpt-submodular", "options": {"beam": False}},
}

# Other options are checked against the algorithm, which costs the Snakefile an import of numba.
_KNOWN_OPTIONS = {
    ("ls0", "swap_size"),
    ("certified", "gap"),
    ("milp", "gap"),
    ("fpt-3", "beam"),
    ("fpt-submodular", "beam"),
}


@dataclass(frozen=True)
class Competitor:
    """`name` labels the records; `algorithm` is what is called.

    kind: "feasibility", or a kind of the algorithm table. A "free" one is given no quotas.
    code: a hash of the file that defines the algorithm, and of a peer's version.
    """

    name: str
    algorithm: str
    kind: str
    options: dict[str, Any]
    code: str

    @property
    def is_outside(self) -> bool:
        return ":" in self.algorithm

    @property
    def function(self) -> str | None:
        """`module:function` for a peer or an outside algorithm; None for the library's own."""
        if self.algorithm in PEERS:
            return f"faircenter.suite.peers.{PEERS[self.algorithm].module}:run"
        return self.algorithm if self.is_outside else None


def resolve(
    name: str,
    settings: Settings,
    options: dict[str, Any] | None = None,
    objective: str | None = None,
) -> Competitor:
    variants = VARIANTS | settings.variants
    variant = variants.get(name, {"algorithm": name})
    algorithm = variant["algorithm"]
    options = variant.get("options", {}) | (options or {})
    if ":" in algorithm:
        kind, code = "fair", hashlib.sha256(_outside_source(algorithm, settings.root)).hexdigest()
    else:
        others = () if name in variants else variants
        check_name("algorithm", algorithm, [*ALGORITHMS, *others, *PEERS, *METHODS])
        _check_options(algorithm, options, objective or "median")
        kind, code = _kind_and_code(algorithm, objective or "median")
    if kind != "feasibility":
        kind = variant.get("kind", kind)
    return Competitor(name, algorithm, kind, options, code)


def _check_options(algorithm: str, options: dict[str, Any], objective: str) -> None:
    for option in options:
        if algorithm in PEERS:
            check_name(f"option of {algorithm}", option, PEERS[algorithm].options)
        elif (algorithm, option) not in _KNOWN_OPTIONS:
            valid = ALGORITHMS[algorithm].options(objective) if algorithm in ALGORITHMS else []
            check_name(f"option of {algorithm}", option, valid)


def _kind_and_code(algorithm: str, objective: str) -> tuple[str, str]:
    if peer := PEERS.get(algorithm):
        sources = [_source(f"faircenter.suite.peers.{it}") or b"" for it in (peer.module, "inputs")]
        return "free", own_code_hash(b"".join(sources) + f"# {peer.version}".encode())
    if entry := ALGORITHMS.get(algorithm):
        return entry.kind, _own_code(f"faircenter.solver.algorithms.{entry.module_for(objective)}")
    return "feasibility", _own_code(f"faircenter.solver.feasibility.{algorithm}")


@cache
def _own_code(module: str) -> str:
    return own_code_hash(_source(module) or b"")


def _outside_source(algorithm: str, root: Path) -> bytes:
    """Find the function without running its module, which only a supervised child may do."""
    sys.path.extend(path for path in (str(Path.cwd()), str(root)) if path not in sys.path)
    module, _, function = algorithm.partition(":")
    if not all(part.isidentifier() for part in (*module.split("."), function)):
        raise ValueError(f"write an outside algorithm as package.module:function, not {algorithm}")
    source = _source(module)
    if source is None:
        raise ValueError(
            f"algorithm {algorithm}: no module {module!r} is installed or lies in {Path.cwd()}"
        )
    if (names := _defined_names(source)) is not None:
        check_name(f"function of {module}", function, names)
    return source


def _source(module: str) -> bytes | None:
    try:
        spec = find_spec(module)
    except (ImportError, ValueError):
        return None
    if spec is None or spec.origin is None:
        return None
    return Path(spec.origin).read_bytes() if Path(spec.origin).is_file() else b"\0"


def _defined_names(source: bytes) -> list[str] | None:
    """The module's global names, or None where only running it would tell."""
    try:
        statements = list(ast.parse(source).body)
    except (SyntaxError, ValueError):
        return None
    names = []
    while statements:
        node: ast.AST = statements.pop()
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.alias):
            names.append(node.asname or node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.append(node.id)
        else:
            statements.extend(ast.iter_child_nodes(node))  # type: ignore[arg-type]
    return None if {"*", "__getattr__"} & set(names) else sorted(set(names))
