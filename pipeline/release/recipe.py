"""The recipe: what went in, and a fingerprint of what came out."""

import hashlib
import io
import json
from collections import Counter, defaultdict
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError
from ruamel.yaml import YAML

from model.vocabulary.vectors import PieceVectors
from pipeline.release.params import Described
from pipeline.sources.fetching.catalogue import PinnedFile, load_catalogue
from pipeline.sources.fetching.pins import read_pins
from pipeline.storage.tables import read_rows
from pipeline.training.params.vocabulary import VECTORS

FORMAT_VERSION = 1
TABLES = ("pairs", "monolingual", "augmented")

_FOR_EACH_READER = {"contact": "", "accept_terms": False}


class Fingerprint(BaseModel):
    rows: int
    sha256: str


class _Source(BaseModel):
    files: list[PinnedFile]


class _PublicCorpus(BaseModel):
    files: dict[str, str]  # their hashes


Fingerprints = dict[str, dict[str, Fingerprint]]  # by table, then source


class Recipe(BaseModel):
    """What a rebuild needs of recipe.json."""

    semura: str
    sources: dict[str, _Source]
    corpora: dict[str, _PublicCorpus | None] = {}
    tables: Fingerprints


def make_recipe(params: Described) -> dict[str, Any]:
    catalogue = load_catalogue()
    public = {name: corpus for name, corpus in params.corpora.items() if corpus.is_public}
    return {
        "format_version": FORMAT_VERSION,
        "semura": version("semura"),
        "sources": {name: asdict(catalogue[name]) for name in params.fetch.sources},
        "corpora": {name: read_pins(corpus.path.parent) for name, corpus in public.items()},
        "embeddings": _embeddings(params.vocabulary.embeddings),
        "tables": TypeAdapter(Fingerprints).dump_python(fingerprints(Path())),
    }


def _embeddings(name: str | None) -> dict[str, str] | None:
    return {"model": name, "sha256": PieceVectors.load(VECTORS).sha256} if name else None


def read_recipe(release: Path) -> Recipe:
    path = release / "recipe.json"
    try:
        content = json.loads(path.read_bytes())
        is_newer = content["format_version"] > FORMAT_VERSION
    except (OSError, ValueError, KeyError, TypeError):
        raise ValueError(
            f"{release} is not a release folder: it has no sound recipe.json"
        ) from None
    if is_newer:
        raise ValueError(f"{release} has a newer recipe format; upgrade Semura to read it")
    try:
        recipe = Recipe.model_validate(content)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"]))
        raise ValueError(f"{path} is damaged at {key}; get a sound copy") from None
    if missing := [table for table in TABLES if table not in recipe.tables]:
        raise ValueError(f"{path} is damaged at tables.{missing[0]}; get a sound copy")
    return recipe


def fingerprints(workspace: Path) -> Fingerprints:
    """Of the text, in order. A Parquet file's bytes would change with the library that wrote it."""
    found: Fingerprints = {}
    for table in TABLES:
        columns = ["text", "language"] if table == "monolingual" else ["rw", "en"]
        digests: dict[str, Any] = defaultdict(hashlib.sha256)
        counts: Counter[str] = Counter()
        for row in read_rows(workspace / f"data/clean/{table}.parquet", ["source", *columns]):
            digests[row["source"]].update(("\t".join(row[key] for key in columns) + "\n").encode())
            counts[row["source"]] += 1
        found[table] = {
            name: Fingerprint(rows=counts[name], sha256=digests[name].hexdigest())
            for name in counts
        }
    return found


def public_params(text: str, recipe: dict[str, Any]) -> str:
    """Without the publisher's machines and address. Each reader accepts terms for themself."""
    yaml = YAML()
    yaml.width = 100
    params = yaml.load(text)
    params["fetch"]["mirror"] = None
    params["launch"] = {"processes": "auto"}
    params.pop("jobs", None)
    for name in params:
        for key, value in _FOR_EACH_READER.items():
            if name.startswith("crawl_") and key in params[name]:
                params[name][key] = value
    for name, pins in recipe["corpora"].items():
        if pins and "commit" in pins:  # a branch may move
            params["corpora"][name]["revision"] = pins["commit"]
    written = io.StringIO()
    yaml.dump(params, written)
    return written.getvalue()
