"""Whose text a release passes on. test_sample.py checks a whole one."""

import json
from pathlib import Path

import numpy as np
import pytest
from ruamel.yaml import YAML

from model.vocabulary.vectors import PieceVectors
from pipeline.release import release
from pipeline.sources.fetching.catalogue import load_catalogue
from pipeline.storage.files import write_json
from pipeline.storage.params import read_yaml
from pipeline.storage.tables import MONOLINGUAL, PAIRS, read_rows, write_rows
from pipeline.training.params.vocabulary import VECTORS
from pipeline.workspace.creation import as_yaml, profile_params

CATALOGUE = load_catalogue()
OFFICIAL = CATALOGUE["gazette"].files[0]
FREE_PAIRS, FREE_TEXT = (CATALOGUE[name].files[0].path for name in ("afriqa", "common_voice"))
CLOSED_TEXT = CATALOGUE["rw_news"].files[0].path
CRAWLED = "data/crawl/gazette/issue.pdf"
OPEN_TERMS = {"licence": "CC0", "credit": "Us", "redistribute": True}


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def released(sections, pairs=(), text=(), hashes=None, profile="laptop"):
    """The documents whose rows are passed on, of those given as (source, document)."""
    params = YAML(typ="safe").load(profile_params(profile)) | sections
    Path("params.yaml").write_text(as_yaml(params))
    sides = {"rw": "Yego.", "en": "Yes.", "text": "Yego.", "language": "rw", "locator": "1"}
    tables = {"pairs": (PAIRS, pairs), "monolingual": (MONOLINGUAL, text), "augmented": (PAIRS, ())}
    for table, (schema, places) in tables.items():
        rows = [{**sides, "synthetic": False, "source": s, "document": d} for s, d in places]
        write_rows(Path(f"data/clean/{table}.parquet"), schema, rows)
    files = {name: {"sha256": digest} for name, digest in (hashes or {}).items()}
    write_json(Path("reports/gazette_account.json"), {"files": files})
    write_json(Path("reports/scores.json"), {})
    write_json(Path("reports/signatures.json"), {"chrf2": ""})
    VECTORS.parent.mkdir(exist_ok=True)
    PieceVectors(np.arange(1), np.ones((1, 1)), "ab" * 32).save(VECTORS)
    release.main()
    return {
        row["document"]
        for file in Path("release").glob("data/*.parquet")
        for row in read_rows(file)
    }


@pytest.mark.parametrize("profile", ["sample", "laptop"])
@pytest.mark.parametrize("path", ["own", "data/raw/gazette", "data/sample/../own"])
def test_own_pdfs_stay_out_even_beside_official_ones_and_under_their_names(profile, path):
    namesake = Path(OFFICIAL.path).name
    hashes = {"contract.pdf": "0" * 64, namesake: "1" * 64, "renamed.pdf": OFFICIAL.sha256}
    pairs = [("gazette", name) for name in hashes]
    assert released({"gazette": {"path": path}}, pairs, (), hashes, profile) == {"renamed.pdf"}
    assert (
        "| gazette | 2 | Not recorded | Not recorded | no |"
        in Path("release/README.md").read_text()
    )


def test_own_pdfs_go_in_once_their_terms_are_recorded():
    gazette = {"path": "own", "terms": OPEN_TERMS}
    assert released({"gazette": gazette}, [("gazette", "ours.pdf")]) == {"ours.pdf"}


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("https://www.minijust.gov.rw/official-gazette", {CRAWLED}),
        ("https://gov.rw.example/", set()),
    ],
)
def test_crawled_pdfs_have_their_sites_terms(url, expected):
    crawl = {"enabled": True, "start_url": url}
    assert released({"crawl_gazette": crawl}, [("gazette", CRAWLED)]) == expected


def test_a_folder_of_mixed_files_is_sorted_row_by_row():
    sections = {
        "corpora": {"all": {"path": "data/raw"}},
        "monolingual": {"all": {"path": "data/raw", "language": "rw"}},
    }
    own = str(Path(FREE_PAIRS).with_name("ours.tsv"))
    pairs = [("all", FREE_PAIRS), ("all", own)]
    text = [("all", f"{FREE_TEXT}#3"), ("all", f"{FREE_TEXT}.bak"), ("all", CLOSED_TEXT)]
    assert released(sections, pairs, text) == {FREE_PAIRS, f"{FREE_TEXT}#3"}


def test_a_file_that_was_not_fetched_has_no_terms_whatever_its_path():
    sections = {"fetch": {"sources": []}, "corpora": {"qa": {"path": f"data/raw/{FREE_PAIRS}"}}}
    assert released(sections, [("qa", Path(FREE_PAIRS).name)]) == set()


def test_free_text_with_the_users_own_translation_stays_out():
    for name in (FREE_TEXT, "ours.txt"):
        Path("data/raw", name).parent.mkdir(parents=True, exist_ok=True)
        Path("data/raw", name).write_text("Yego.")
    corpus = {"path": "data/raw", "lines": {"rw": FREE_TEXT, "en": "ours.txt"}}
    assert released({"corpora": {"ours": corpus}}, [("ours", FREE_TEXT)]) == set()


def test_the_parameters_name_no_machine_and_pin_a_moving_branch():
    pins = {"format_version": 1, "asked": {}, "files": {"a.tsv": "0"}, "commit": "abc123"}
    write_json(Path("data/raw/corpora/hub/pins.json"), pins)
    released(
        {
            "fetch": {"sources": [], "mirror": "/secret"},
            "launch": {"nodes": 2, "rendezvous": "secret:1"},
            "corpora": {"hub": {"huggingface": "some/corpus", "files": "*.tsv"}},
        }
    )
    assert "secret" not in Path("release/params.yaml").read_text()
    assert read_yaml(Path("release/params.yaml"))["corpora"]["hub"]["revision"] == "abc123"
    assert json.loads(Path("release/recipe.json").read_bytes())["corpora"] == {"hub": pins}


@pytest.mark.parametrize("profile", ["sample", "laptop"])
def test_pretrained_embeddings_are_named_beside_the_scores_and_pinned(profile):
    released({}, profile=profile)
    model = read_yaml(Path("params.yaml"))["vocabulary"].get("embeddings")
    pinned = json.loads(Path("release/recipe.json").read_bytes())["embeddings"]
    assert pinned == ({"model": model, "sha256": "ab" * 32} if profile == "laptop" else None)
    assert ("MiniLM" in Path("release/MODEL_CARD.md").read_text()) == (profile == "laptop")
