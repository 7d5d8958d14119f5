"""Running a variant: a workspace of its own, with a copy of the main one's clean corpus.

All share its DVC cache, so a stage that a factor leaves alone is restored rather than run.
"""

import os
import shutil
import sys
from collections.abc import Collection, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from ruamel.yaml import YAML

from pipeline.storage.files import replacing
from pipeline.storage.params import PARAMS_FILE, parse, read_yaml
from pipeline.workspace.ablation.factors import Params
from pipeline.workspace.creation import as_yaml, create_workspace
from pipeline.workspace.fingerprints import CODE
from pipeline.workspace.graph import Stage, definition, graph_text, outputs, overlap
from pipeline.workspace.links import LINKS
from pipeline.workspace.params import Params as CheckedParams
from pipeline.workspace.running import run_dvc
from pipeline.workspace.stages import MODULES

FOLDER = Path("data/ablations")

_BORROWED = ("clean", "lexicon", "benchmarks", "taught")
_MAKE_BORROWED = ("clean_augmented", "lexicon")
_TRAINING = [name for name, module in MODULES.items() if module.startswith("pipeline.training.")]
_STAGES = {"check_params", *_TRAINING, "translate"} - {*_MAKE_BORROWED, "translate_teacher"}
_FOR_ONE_MODEL = ("check_params", "vocabulary", "encode", "train", "translate")
_FOR_BERT = ("encode_monolingual", "pretrain")


class Variant(NamedTuple):
    params: Params
    stages: dict[str, Stage]  # those of its dvc.yaml


def workspace_params() -> Params:
    """Return the checked parameters of the workspace in the current folder."""
    if not PARAMS_FILE.exists():
        raise ValueError(f"there is no {PARAMS_FILE} here; run this in a workspace")
    params: Params = read_yaml(PARAMS_FILE)
    if parse(params, CheckedParams).start_from:
        raise ValueError("a study trains its models from scratch; set `start_from` to {}")
    return params


def run_name(name: str, repeat: int) -> str:
    return f"{name}-{repeat + 1}" if repeat else name


def prepare_corpus(*teachers: str) -> None:
    """Bring the clean corpus up to date, with the translations of these teachers."""
    taught = (f"translate_teacher@{each}" for each in teachers)
    if not run_dvc(Path(), "repro", *_MAKE_BORROWED, *taught, log=sys.stderr):
        raise ValueError("a stage of the corpus failed; mend its cause and run this again")


def run_variants(variants: Mapping[str, Variant], jobs: int) -> None:
    """Run each variant in the folder of its name, `jobs` at a time."""
    threads = max(1, (os.cpu_count() or 1) // jobs) if jobs > 1 else None

    def run(name: str) -> None:
        print(f"Training {name} in {FOLDER / name}", file=sys.stderr)
        params, stages = variants[name]
        if jobs > 1:
            params = params | {"launch": params.get("launch", {}) | {"processes": 1, "nodes": 1}}
        run_variant(FOLDER / name, Variant(params, stages), threads)

    with ThreadPoolExecutor(jobs) as pool:
        list(pool.map(run, variants))  # an error cancels the runs that have not begun


def run_variant(folder: Path, variant: Variant, threads: int | None) -> None:
    """Train in `folder`, and translate the benchmarks. A finished stage is not run again."""
    if not (folder / "dvc.yaml").exists():
        with replacing(folder) as spare:
            create_workspace(spare, "", None)
            cache = os.path.relpath(".dvc/cache", spare / ".dvc")
            (spare / ".dvc/config.local").write_text(f"[cache]\n    dir = {cache}\n", "utf-8")
    for name in _BORROWED:
        _copy_anew(Path("data", name), folder / "data" / name)
    for name, content in ("dvc.yaml", {"stages": variant.stages}), ("params.yaml", variant.params):
        (folder / name).write_text(as_yaml(content), encoding="utf-8")
    environment = {"OMP_NUM_THREADS": str(threads)} if threads else {}
    with (folder / "log.txt").open("ab") as log:
        if not run_dvc(folder, "repro", log=log, **environment):
            raise ValueError(f"a stage failed: see {log.name}, mend its cause and run this again")


def _copy_anew(source: Path, copy: Path) -> None:
    if not copy.is_symlink():  # earlier releases made links, which Windows restricts
        with replacing(copy) as spare:
            shutil.copytree(source, spare, copy_function=shutil.copyfile)


def whole_graph() -> dict[str, Stage]:
    """Return the stages that train both of the recipe's models, and translate the dev splits."""
    return _graph(_STAGES, "dev")


def one_model_graph(direction: str, has_bert: bool, needs_test: bool) -> dict[str, Stage]:
    """Return the stages that train one model on the pairs alone, and translate with it.

    The search is plain, since forcing names and numbers would hide what copy data teaches.
    """
    names = [*_FOR_ONE_MODEL, *(_FOR_BERT if has_bert else ())]
    stages = _graph(names, "all plain" if needs_test else "dev plain")
    for name, stage in stages.items():
        if "foreach" in stage:
            stage["foreach"] = [direction.split("-")[0] if name == "pretrain" else direction]
    return stages


def _graph(names: Collection[str], translate_arguments: str) -> dict[str, Stage]:
    every = YAML(typ="safe", pure=True).load(graph_text())["stages"]
    stages = {name: stage for name, stage in every.items() if name in names}
    unmade = [path for name in _STAGES - {*names} for path in outputs(definition(every[name]))]
    for stage in map(definition, stages.values()):
        stage["deps"] = [dep for dep in stage["deps"] if not any(overlap(dep, p) for p in unmade)]
    # Its other outputs lie in borrowed folders, or serve stages that are left out.
    records = [{folder.as_posix(): {"persist": True}} for folder in (CODE, LINKS)]
    stages["check_params"]["outs"] = [*records, "data/start/.keep"]
    stages["translate"]["do"]["cmd"] += f" {translate_arguments}"
    return stages
