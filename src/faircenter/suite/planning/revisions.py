"""The stated revision of each built-in algorithm and peer, which is part of its runs' keys."""

from faircenter.suite.planning.released import FIRST_REVISIONS, FIRST_REVISIONS_OF_PEERS

# Raise an algorithm's number when its answers or its speed change, wherever the cause lies. Its
# runs are then made again. One that is not listed is at 1. The names are those of configs, and
# "certified for center" is the method that `certified` uses under that objective.
REVISIONS: dict[str, int] = {
    **dict.fromkeys(["certified", "certified for center"], 2),
    **dict.fromkeys(["ls0", "ls0+es", "ls0+dp", "ls0+lp", "es+ls1", "lp+ls1"], 2),
    "farthest-first": 2,
    "matched-prefixes": 2,
}


def revision_of(name: str) -> int:
    return REVISIONS.get(name, 1)


def stated_code(name: str, versions: str | None = None) -> str:
    """What stands for the algorithm in keys. `versions` are those of a peer's packages."""
    revision = revision_of(name)
    released = FIRST_REVISIONS_OF_PEERS.get(versions) if versions else FIRST_REVISIONS.get(name)
    if revision == 1 and released:
        return released
    return f"revision {revision}, {versions}" if versions else f"revision {revision}"
