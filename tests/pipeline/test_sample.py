"""The whole graph, run by DVC on the sample, in a workspace whose path has a space."""

import json
import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

from pipeline.params.section import read_yaml
from pipeline.tables import read_rows
from pipeline.workspace import create_workspace

OWN_CORPUS = "rw,en\nImvura iragwa cyane uyu munsi.,It is raining hard today.\n"


def dvc(workspace, *arguments, **environment):
    done = subprocess.run(
        [sys.executable, "-m", "dvc", *arguments],
        cwd=workspace,
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def repro(workspace, *arguments, **environment):
    """The stages that ran."""
    output = dvc(workspace, "repro", "--no-run-cache", *arguments, **environment)
    return set(re.findall(r"Running stage '(.+)'", output))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    workspace = tmp_path_factory.mktemp("sample") / "my work"
    create_workspace(workspace, "sample", None)
    (workspace / "own").mkdir()
    (workspace / "own/weather.csv").write_text(OWN_CORPUS)
    edit(workspace / "params.yaml", "  stories:", "  weather: {path: own/weather.csv}\n  stories:")
    tracing = Path(__file__).with_name("tracing")
    repro(workspace, PYTHONPATH=str(tracing), READS_LOG=str(workspace.parent / "reads.tsv"))
    return workspace


@pytest.fixture
def workspace(finished, tmp_path):
    """A copy to change."""
    return Path(shutil.copytree(finished, tmp_path / "copy"))


def report(workspace, name):
    return json.loads((workspace / f"reports/{name}.json").read_bytes())


@pytest.mark.parametrize("direction", ["rw-en", "en-rw"])
def test_the_models_learn_to_translate_held_out_sentences(finished, direction):
    assert report(finished, "scores")[direction]["sample"]["test"]["chrf2"] >= 90


def test_every_source_reaches_training(finished):
    assert {source for source, counts in report(finished, "encode").items() if counts["kept"]} == {
        *("gazette", "jw", "dictionaries", "weather", "stories", "lessons", "exercises"),
        *("numbers", "copy", "swaps", "case", "code_switching"),
    }


def test_faulty_pairs_are_counted_and_can_be_read(finished):
    reasons = {"markup", "number_mismatch", "untranslated", "language", "kirundi", "benchmark"}
    assert report(finished, "clean_pairs")["lessons"].keys() >= reasons
    rejects = read_rows(finished / "data/rejects/clean_pairs.parquet")
    assert {row["reason"] for row in rejects if row["source"] == "lessons"} >= reasons


def test_no_benchmark_sentence_is_left_in_any_table(finished):
    held_out = read_rows(finished / "data/benchmarks/sample.parquet", ["rw", "en"])
    sentences = {text for row in held_out for text in row.values()}
    for table in ("pairs", "monolingual", "augmented"):
        cells = {
            cell
            for row in read_rows(finished / f"data/clean/{table}.parquet")
            for cell in row.values()
        }
        assert cells
        assert not cells & sentences


def test_dvc_shows_scores_and_curves(workspace):
    metrics = json.loads(dvc(workspace, "metrics", "show", "--json"))[""]["data"]
    assert metrics["reports/scores.json"]["data"] == report(workspace, "scores")
    assert "validation_loss" in dvc(workspace, "plots", "show", "--json")


def test_each_stage_declares_the_data_it_reads(finished):
    reads = defaultdict(set)
    for line in (finished.parent / "reads.tsv").read_text().splitlines():
        stage, path = line.split("\t")
        if ".partial" not in path and not path.startswith("data/state"):
            reads[stage].add(Path(path))
    for name, stage in read_yaml(finished / "dvc.lock")["stages"].items():
        deps = [Path(dep["path"]) for dep in stage["deps"]]
        data = [dep for dep in deps if dep.parts[0] in ("data", "models", "own")]
        allowed = data + [Path(out["path"]) for out in stage.get("outs", [])]
        undeclared = {path for path in reads[name] if not any(map(path.is_relative_to, allowed))}
        unread = {dep for dep in data if not any(path.is_relative_to(dep) for path in reads[name])}
        assert (name, undeclared, unread) == (name, set(), set())


def test_a_second_run_does_nothing(finished):
    assert repro(finished) == set()


def test_a_changed_file_reruns_only_what_it_changes(workspace):
    # The new row is a duplicate, so the clean table stays the same and the rerun stops there.
    (workspace / "own/weather.csv").write_text(OWN_CORPUS + OWN_CORPUS.splitlines()[1])
    assert repro(workspace) == {"import_corpus@weather", "clean_pairs"}


def test_a_changed_parameter_reruns_only_what_it_changes(workspace):
    edit(workspace / "params.yaml", "beam: 4", "beam: 1")
    assert repro(workspace) - {"score"} == {"check_params", "translate@rw-en", "translate@en-rw"}


def test_the_data_stages_give_the_same_bytes_again(workspace):
    before = read_yaml(workspace / "dvc.lock")
    shutil.rmtree(workspace / "data/state")
    assert {"write_sample", "crawl_jw", "encode"} < repro(workspace, "--force", "encode", "lexicon")
    assert read_yaml(workspace / "dvc.lock") == before
