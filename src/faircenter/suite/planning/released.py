"""Keeps the records of earlier releases in use where an algorithm's file changed to no effect."""

import ast
import hashlib
from functools import cache

# The hash of a file without its import lines, to the hash that its released records are under.
_RELEASED = {
    # banditpam banditpam 6.0.2
    "735a0064cff73237": "474c8a9a650847501f55f02339a60ea91cb67783f576a5dfe902acceab102fe6",
    # bicriteria
    "4ce85ea4d7a60495": "3e78a0571dd149c3f545be3aeba93a7974d1a1666718df4544027e165082c7c7",
    # brute_force
    "8ce93bbb4c6a2fbb": "f993232b99fef17859c7d272000ed046a9a67326320dbd94fa6ece6b3882093c",
    # certified_center
    "2fd811b908433770": "292a45452822632cbdc46afda559e227f87d20942c0e818f7989a02abb4d8faf",
    # dp
    "1439e437c8f38705": "35e8431ad2ebcf807ed815b89b30cc9d42e9eb14b2e8f3fb48b3d63018a463d4",
    # es
    "625b16d7ef07df6f": "63c7b5a6980169b931f1e7a4fade055325205a45125f9355ba6a81a80c56c4d4",
    # farthest_first
    "19486fa56481be63": "5caef4177f4b4284fddb8445a9c68e19195d92e192036ac1fa79c85b8cdcbafb",
    # fasterpam kmedoids 0.5.5
    "d3888ba31d7dbbac": "05212343e44961308ce2664083581f90f2acf20096f86ad2bedd88433eab41eb",
    # ilp
    "6c2361ac7550024b": "acd74700d88adee4915581d2c19835b1840927d55ee867a6287bacec9d78da8f",
    # km
    "1c8345739b0671e8": "43d1d41db523e8e0088ed42a489850e63c980bcf1eb2328b0e77b6f369556826",
    # ls1 as first released
    "a80f9111a6988994": "dc026a529cbd1c486f0a00ff627d3f29169e70e75ae24e6b2bef20675be23c7f",
    # matched_prefixes
    "b7ff65e60daa8206": "31b971db95c7fa5187ccf62d0ab427741c0a1f298530d63550fceb74c80db89a",
    # milp
    "0c630132a9f40a07": "13a214682a53c1c177865eb6a3bf6225d50deb493ca38ad19cc2bb6eb662dd14",
    # pbp-pmedian pbp-pmedian 0.2.2, highspy 1.16.1
    "6b314f6ff1ac39ae": "1f6d79511fc56cebef6925a3de0d1467987c762a719e02c2e5f4bceac1376c4f",
    # random_centers
    "b80da89b3b20cc52": "77b9b5e6976880f8ef50131e50393550644ce1857f1eb391f75fd41651545c95",
}


@cache  # a job asks before and after every run
def own_code_hash(source: bytes) -> str:
    """The hash that stands for a file of the library in its records' keys."""
    return _RELEASED.get(_hash_without_imports(source)) or hashlib.sha256(source).hexdigest()


def _hash_without_imports(source: bytes) -> str:
    try:
        imports = [
            it for it in ast.parse(source).body if isinstance(it, ast.Import | ast.ImportFrom)
        ]
    except (SyntaxError, ValueError):  # its runs will record this
        return ""
    dropped = {line for it in imports for line in range(it.lineno, (it.end_lineno or 0) + 1)}
    lines = enumerate(source.splitlines(), 1)
    kept = b"\n".join(text for line, text in lines if line not in dropped and text.strip())
    return hashlib.sha256(kept).hexdigest()[:16]
