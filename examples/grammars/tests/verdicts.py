"""Prints what `ast.parse` says of each file of the standard library that it accepts.

A line has the path, whether the first half of the file is valid too, and the places of its
functions, classes and calls, with tabs between them. Lines count from 1, and characters from 0.
"""

import ast
import sys
import sysconfig
import warnings
from collections.abc import Iterator
from importlib.util import decode_source
from pathlib import Path

RULES: dict[type, str] = {
    ast.FunctionDef: "Function",
    ast.AsyncFunctionDef: "Function",
    ast.ClassDef: "Class",
    ast.Call: "Call",
}


def parsed(source: bytes) -> ast.AST | None:
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError):
        return None


def spans(tree: ast.AST, lines: list[str]) -> Iterator[str]:
    def place(line: int, utf8_bytes: int) -> str:
        return f"{line}:{len(lines[line - 1].encode()[:utf8_bytes].decode())}"

    pending = [tree]
    while pending:
        node = pending.pop()
        if rule := RULES.get(type(node)):
            start = place(node.lineno, node.col_offset)
            yield f"{rule} {start}-{place(node.end_lineno, node.end_col_offset)}"
        # For Python.atg an f-string is one token.
        if not isinstance(node, ast.JoinedStr):
            pending.extend(ast.iter_child_nodes(node))


assert sys.version_info[:2] == (3, 11), "Python.atg describes Python 3.11"
warnings.simplefilter("ignore")
library = Path(sysconfig.get_path("stdlib"))
for path in sorted(library.rglob("*.py")):
    if "site-packages" not in path.relative_to(library).parts:
        source = path.read_bytes()
        if tree := parsed(source):
            is_half_valid = parsed(source[: len(source) // 2]) is not None
            print(path, is_half_valid, *spans(tree, decode_source(source).split("\n")), sep="\t")
