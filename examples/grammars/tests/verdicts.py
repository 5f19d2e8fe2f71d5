"""Prints what `ast.parse` says of each file of the standard library, and of its first half."""

import ast
import sys
import sysconfig
import warnings
from pathlib import Path


def is_valid(source: bytes) -> bool:
    try:
        ast.parse(source)
    except (SyntaxError, ValueError):
        return False
    return True


assert sys.version_info[:2] == (3, 11), "Python.atg describes Python 3.11"
warnings.simplefilter("ignore")
library = Path(sysconfig.get_path("stdlib"))
for path in sorted(library.rglob("*.py")):
    if "site-packages" not in path.relative_to(library).parts:
        source = path.read_bytes()
        print(is_valid(source), is_valid(source[: len(source) // 2]), path)
