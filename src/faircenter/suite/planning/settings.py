"""The workflow's config laid over its preset, and checked before any job starts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from faircenter.core.checks import check_name
from faircenter.suite.data.spec import DatasetSpec
from faircenter.suite.planning.config_files import read_yaml, typed
from faircenter.suite.planning.entering import with_entrant
from faircenter.suite.planning.known import Known, read_known
from faircenter.suite.planning.names import check_sweep_names
from faircenter.suite.planning.option_grids import with_grids_expanded
from faircenter.suite.planning.sets import Listing, families_of_set
from faircenter.suite.planning.shelf import SAFE_NAME, Shelf
from faircenter.suite.report.items import PAPER_EXPERIMENTS

# Under these keys, text that looks like a number is still text.
_VERBATIM = {
    "experiments": ("algorithms", "datasets", "except", "fair_to", "options", "question", "set"),
    "variants": ("algorithm", "command", "grid", "options"),
}
_DEFAULT_WALLTIME_MINUTES = 240


@dataclass(frozen=True)
class Hardware:
    name: str
    threads: int
    memory_mb: int


@dataclass(frozen=True)
class Settings:
    """The keys of config/README.md, with names resolved to what they stand for.

    datasets: all that are in use. paper_datasets: those of each experiment of the paper.
    sweeps: the datasets of each sweep, by the entry that names them.
    sets: the instances of each sweep that has a set. best_known: by an instance's identity.
    include_runs: other people's files, by the name that tables give them.
    """

    root: Path
    preset: str
    hardware: dict[str, Hardware]
    datasets: dict[str, DatasetSpec]
    paper_datasets: dict[str, dict[str, DatasetSpec]]
    sweeps: dict[str, dict[str, list[DatasetSpec]]]
    experiments: dict[str, dict[str, Any]]
    algorithms: list[str] | None
    add_algorithms: list[str]
    variants: dict[str, dict[str, Any]]
    timeout: float
    walltime: int
    mirror: Path | None
    retry: bool
    remeasure: bool = False
    sets: dict[str, Listing] = field(default_factory=dict)
    best_known: dict[str, Known] = field(default_factory=dict)
    protocol: str = "shortened"
    include_runs: dict[str, Path] = field(default_factory=dict)


def load_settings(config: Mapping[str, Any], root: Path) -> Settings:
    """Raise ValueError for a wrong config. `root` holds the Snakefile."""
    given = {key: value for key, value in config.items() if value is not None}
    presets = _yaml_files(root, "config/presets")
    preset = check_name("preset", given.get("preset"), presets)
    merged = _normalized(_overlay(read_yaml(presets[preset]), given))
    check_sweep_names(merged.get("experiments"))
    _validate(merged, root, "config", "the config")
    merged = with_grids_expanded(with_entrant(merged, root))
    shelf = Shelf(_yaml_files(root, "datasets"), merged["datasets"])
    experiments = _with_optima_following(merged["experiments"])
    of_paper = {name: it for name, it in experiments.items() if name in PAPER_EXPERIMENTS}
    sets = {name: _listing(it["set"], root) for name, it in experiments.items() if "set" in it}
    sweeps = {
        name: families_of_set(name, it, sets[name], shelf)
        if name in sets
        else shelf.of_sweep(name, it)
        for name, it in experiments.items()
        if name not in of_paper
    }
    experiments = {name: _with_rules_resolved(name, it, shelf) for name, it in experiments.items()}
    return Settings(
        root=root,
        preset=preset,
        hardware={name: _hardware(name, root) for name in merged["hardware"]},
        datasets=shelf.in_use,
        paper_datasets={name: shelf.narrowed(it) for name, it in of_paper.items()},
        sweeps=sweeps,
        experiments=experiments,
        algorithms=merged.get("algorithms"),
        add_algorithms=merged.get("add_algorithms", []),
        variants=merged.get("variants", {}),
        timeout=float(merged["timeout"]),
        walltime=_walltime(merged),
        mirror=_mirror(merged.get("mirror")),
        retry=merged.get("retry", False),
        remeasure=merged.get("remeasure", False),
        sets=sets,
        best_known=read_known(root),
        protocol=merged.get("protocol", "shortened"),
        include_runs=_included_files(merged.get("include_runs", []), preset),
    )


def _yaml_files(root: Path, folder: str) -> dict[str, Path]:
    """Files by stem; one in the working directory hides the shipped one of its name."""
    paths = (path for base in (root, Path()) for path in sorted((base / folder).glob("*.yaml")))
    return {path.stem: path for path in paths if SAFE_NAME.fullmatch(path.stem)}


def _overlay(base: Any, change: Any) -> Any:
    """Merge mappings key by key; null removes a key."""
    if not isinstance(base, dict) or not isinstance(change, dict):
        return change
    merged = base | {key: _overlay(base.get(key), value) for key, value in change.items()}
    return {key: value for key, value in merged.items() if value not in (None, "null")}


def _normalized(config: dict[str, Any]) -> dict[str, Any]:
    """Undo what `--config` does to values: nested numbers come as text, one name as no list."""
    for key in config.keys() & {"timeout", "retry", "remeasure"}:
        config[key] = typed(config[key])
    for key in config.keys() & {"experiments", "variants"}:
        if isinstance(config[key], dict):
            entries = config[key].items()
            config[key] = {name: _typed_entry(entry, _VERBATIM[key]) for name, entry in entries}
    experiments = config.get("experiments")
    for part in (config, *(experiments.values() if isinstance(experiments, dict) else ())):
        for key in ("hardware", "datasets", "algorithms", "add_algorithms", "include_runs"):
            if isinstance(part, dict) and isinstance(part.get(key), str):
                part[key] = [name.strip() for name in part[key].split(",")]
    return config


def _typed_entry(entry: Any, verbatim: tuple[str, ...]) -> Any:
    if not isinstance(entry, dict):
        return entry
    return {key: value if key in verbatim else typed(value) for key, value in entry.items()}


def _validate(content: dict[str, Any], root: Path, schema_name: str, source: str) -> None:
    from jsonschema import Draft202012Validator
    from jsonschema.exceptions import best_match

    schema = read_yaml(root / "workflow" / "schemas" / f"{schema_name}.schema.yaml")
    error = best_match(Draft202012Validator(schema).iter_errors(content))
    if error is None:
        return
    place = ".".join(map(str, error.absolute_path))
    where = f"{place} in {source}" if place else source
    if error.validator == "additionalProperties":
        for key in error.instance:
            check_name(f"key of {where}:", key, error.schema["properties"])
    if isinstance(error.schema, dict) and (expected := error.schema.get("title")):
        raise ValueError(f"{where} must be {expected}, not {error.instance!r}")
    raise ValueError(f"{where}: {error.message}")


def _hardware(name: str, root: Path) -> Hardware:
    files = _yaml_files(root, "config/hardware")
    path = files[check_name("hardware profile", name, files)]
    content = read_yaml(path)
    _validate(content, root, "hardware", str(path))
    return Hardware(name, int(content["threads"]), int(content["memory_mb"]))


def _listing(name: str, root: Path) -> Listing:
    files = _yaml_files(root, "config/sets")
    content = read_yaml(path := files[check_name("set", name, files)])
    _validate(content, root, "set", str(path))
    return content["instances"]


def _with_optima_following(experiments: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """`optima` proves what `table2` measures, so it follows that one's objective and datasets."""
    if "table2" not in experiments or "optima" not in experiments:
        return {name: entry for name, entry in experiments.items() if name != "optima"}
    followed = ("objective", "datasets", "quota_rule")
    shared = {key: value for key, value in experiments["table2"].items() if key in followed}
    return experiments | {"optima": shared | experiments["optima"]}


def _with_rules_resolved(experiment: str, entry: dict[str, Any], shelf: Shelf) -> dict[str, Any]:
    """In its rules for shortening, a family or a path gives way to the names of its datasets."""
    rules = [dict(rule) for rule in entry.get("shortened", ())]
    for rule in rules:
        if "n" in rule.get("above", ()) and "instances" not in entry:
            raise ValueError(
                f"`shortened` of {experiment}: a dataset's n is not known before it is read, so "
                "name the large ones under `datasets`"
            )
        for key in rule.keys() & {"datasets", "except_datasets"}:
            rule[key] = [spec.name for name in rule[key] for spec in shelf.named(name)]
    return entry | {"shortened": rules} if rules else entry


def _walltime(config: dict[str, Any]) -> int:
    one_run = config["timeout"] / 60
    if not math.isfinite(one_run):
        raise ValueError("timeout must be a finite number of seconds")
    minutes = config.get("walltime", max(_DEFAULT_WALLTIME_MINUTES, math.ceil(one_run) + 60))
    if minutes < one_run:
        raise ValueError(
            f"walltime is {minutes} minutes, but one run may take {config['timeout']} seconds "
            "and could never finish; raise walltime or lower timeout"
        )
    return int(minutes)


def _mirror(folder: str | None) -> Path | None:
    if folder is None:
        return None
    path = Path(folder).expanduser()
    if not path.is_dir():
        raise ValueError(f"mirror: there is no folder {path.absolute()}")
    return path


def _included_files(names: list[str], preset: str) -> dict[str, Path]:
    """Each file once, by its name and as many of its folders as tell it from the others."""
    paths = {path.resolve(): path for path in (Path(name).expanduser() for name in names if name)}
    for resolved, path in paths.items():
        if not path.is_file():
            raise ValueError(f"include_runs: there is no file {path.absolute()}")
        if (
            resolved.name == "runs.csv"
            and resolved.parent.parent == Path("figures", preset).resolve()
        ):
            raise ValueError(f"include_runs: this workflow would overwrite {path}; name a copy")
    labelled = {}
    for resolved, path in paths.items():
        others = [other.parts for other in paths if other != resolved]
        depth = 1
        while any(parts[-depth:] == resolved.parts[-depth:] for parts in others):
            depth += 1
        labelled["/".join(resolved.parts[-depth:])] = path
    return labelled
