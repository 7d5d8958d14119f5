"""What DVC sees of code, parameters and data. test_sample.py shows what reruns in a whole graph."""

from pathlib import Path

import pytest
from dvc.repo import Repo

from pipeline.storage.params import read_yaml
from pipeline.storage.tables import read_rows
from pipeline.workspace.creation import as_yaml, create_workspace, profile_params
from pipeline.workspace.fine_tuning import translate_unless_current
from pipeline.workspace.fingerprints import refresh_fingerprints
from pipeline.workspace.links import refresh_links
from tests.pipeline.running import THIS, edit, stages_run

PARAMS = Path("params.yaml")
PAIR = "Umwana arasoma.,The child reads.\n"


@pytest.fixture(autouse=True)
def workspace(tmp_path, monkeypatch):
    create_workspace(tmp_path, profile_params("sample"), None)
    monkeypatch.chdir(tmp_path)
    Path("own").mkdir()
    edit(PARAMS, "  stories:", "  own: {path: own}\n  stories:")
    refresh_fingerprints()
    refresh_links()


def set_params(changes):
    params = read_yaml(PARAMS)
    for key, value in changes.items():
        *place, last = key.split(".")
        section = params
        for name in place:
            section = section[name]
        section[last] = value
    PARAMS.write_text(as_yaml(params))


def watched():
    with Repo() as repo:
        stages = repo.index.stages
        return {stage.name: [each.get_hash().value for each in stage.params] for stage in stages}


def test_dvc_itself_sees_optional_keys_and_not_how_work_is_done():
    before = watched()
    how = ["search.batch_tokens", "backtranslate.search.batch_tokens", "jobs", "launch.processes"]
    how += ["backtranslate.shard_sentences", "train.micro_batch_tokens", "train.checkpoint_every"]
    set_params(dict.fromkeys([*how, "pretrain.train.checkpoint_every"], 7) | {"fetch.mirror": "m"})
    assert watched() == before
    set_params({"search.int8": True, "pretrain.train.softmax_share": 0.5})
    set_params({"augment_short_clauses.rows": 1, "backtranslate.search.shortlist": 9})
    assert {name for name, values in watched().items() if values != before[name]} == {
        *("translate@rw-en", "translate@en-rw", "translate_facts", "pretrain@rw", "pretrain@en"),
        *("augment_short_clauses", "backtranslate", "release", "package@rw-en", "package@en-rw"),
    }


def test_a_new_corpus_is_imported_alone_and_dvc_itself_sees_an_edit():
    Path("own/a.csv").write_text(f"rw,en\n{PAIR}")
    assert THIS.repro(Path(), "--single-item", "import_corpus@own") == {"import_corpus@own"}
    with Repo() as repo:
        assert not repo.status(["import_corpus@own"])
    Path("own/a.csv").write_text(f"rw,en\n{PAIR * 2}")
    with Repo() as repo:
        status = repo.status(["import_corpus@own"])
    assert status == {"import_corpus@own": [{"changed deps": {"own": "modified"}}]}


def test_dvc_itself_sees_a_changed_teacher_and_nothing_of_its_students():
    def inputs():
        with Repo() as repo:
            stages = repo.stage.collect("translate_teacher")
            return [[dep.get_hash().value for dep in each.deps if dep.exists] for each in stages]

    on_the_hub = {"huggingface": "some/model", "path": "data/hub", "sentences": 9}
    set_params({"teachers": {"rw-en": {"path": "own", "sentences": 9}, "en-rw": on_the_hub}})
    Path("own/weights.safetensors").write_text("one")
    before = inputs()
    set_params({"vocabulary.size": 999, "train.steps": 7, "mix.rw-en": {}, "search.beam": 2})
    assert inputs() == before
    Path("own/weights.safetensors").write_text("another")
    assert [was == now for was, now in zip(before, inputs(), strict=True)] == [False, True]


def test_a_single_stage_is_recorded_with_the_code_that_ran_it():
    """Or the run cache would later hand its outputs to the code of the stale fingerprint."""
    fingerprint = Path("data/code/augment_numbers")
    current = fingerprint.read_text()
    fingerprint.write_text("As pulled from a colleague with other code.\n")
    Path("data/code/mine.py").write_text("pass")
    output = THIS.dvc(Path(), "repro", "--single-item", "augment_numbers")
    assert stages_run(output) == {"augment_numbers"}
    assert fingerprint.read_text() == current
    assert f"size: {len(current)}\n" in Path("dvc.lock").read_text()
    assert Path("data/code/mine.py").exists()


def test_an_edit_behind_a_linked_folder_is_imported():
    set_params({"monolingual": {"own": {"path": "own", "language": "en"}}})
    Path("linked").mkdir()
    Path("own/more").symlink_to("../linked")
    for text in ("The child reads.", "The child reads a book."):
        Path("linked/a.txt").write_text(text)
        assert "warning" not in THIS.dvc(Path(), "repro", "import_monolingual@own")
        assert [row["text"] for row in read_rows(Path("data/monolingual/own.parquet"))] == [text]


@pytest.mark.parametrize(
    ("key", "stage"),
    [
        ("corpora.own.path", "import_corpus"),
        ("benchmarks.sample.path", "import_benchmark"),
        ("gazette.path", "extract_gazette"),
    ],
)
def test_linked_files_count_by_their_text_alone(key, stage):
    def listing(text):
        Path("linked/a.tsv").write_text(text)
        refresh_links()
        return Path("data/links", stage).read_text()

    set_params({key: "own"})
    Path("linked").mkdir()
    Path("own/more").symlink_to("../linked")
    Path("linked/circle").symlink_to("../own")
    assert listing("one") != listing("three") != listing("one") == listing("one")


def test_an_outside_model_is_not_fine_tuned_again_for_how_work_is_done():
    runs = []

    def translate():
        runs.append(Path("data/outside/m").exists())
        Path("data/outside/m").mkdir(parents=True)
        Path("data/outside/m/a.txt").write_text("A translation.")

    def runs_after(changes):
        set_params(changes)
        translate_unless_current("m", translate)
        return len(runs)

    for table in (Path("data/clean/pairs.parquet"), Path("data/benchmarks/sample.parquet")):
        table.parent.mkdir()
        table.write_text("rows")
    model = {"models": {"rw-en": "m"}, "fine_tune": read_yaml(PARAMS)["train"]}
    assert runs_after({"outside_models.m": model}) == 1
    assert runs_after({"outside_models.m.fine_tune.micro_batch_tokens": 7}) == 1
    assert runs_after({"outside_models.m.fine_tune.steps": 7}) == 2
    Path("data/clean/pairs.parquet").write_text("other rows")
    assert runs_after({}) == 3
    Path("data/outside/m/a.txt").unlink()
    assert runs_after({}) == 4
    assert not any(runs)  # each began with no outputs


@pytest.mark.parametrize(
    ("stage", "key", "value"),
    [
        ("encoder_states", "encoders.rw", {"model": "own/bert", "layers": 2}),
        ("vocabulary", "vocabulary.embeddings", "own/bert"),
        ("vocabulary", "vocabulary.roberta", "own/bert"),
        ("pretrain", "vocabulary.roberta", "own/bert"),
    ],
)
def test_new_weights_in_a_pretrained_models_folder_are_seen(stage, key, value):
    def listing(weights):
        Path("own/bert/model.safetensors").write_text(weights)
        refresh_links()
        return Path("data/links", stage).read_text()

    Path("own/bert").mkdir(parents=True)
    set_params({key: value})
    assert listing("first") == listing("first") != listing("second")
