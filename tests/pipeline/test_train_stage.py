"""The train stage as real torchrun processes."""

import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from model.vocabulary.folder import Vocabularies
from model.vocabulary.subwords import SubwordVocabulary
from tests.model import tiny

COMMAND = [sys.executable, "-m", "pipeline.stages.train", "rw-en"]
ONE_THREAD = os.environ | {"OMP_NUM_THREADS": "1"}


def make_workspace(folder, processes, **training):
    vocabulary = SubwordVocabulary.learn(["Abana basoma ibitabo."], 400)
    Vocabularies({"rw": vocabulary, "en": vocabulary}).save(folder / "data/vocabulary")
    tiny.reversal_shard(folder / "data/encoded/train/reversal", 300)
    tiny.reversal_shard(folder / "data/encoded/dev", 41, seed=1)
    params = {
        "network": tiny.NETWORK | {"dropout": 0.1},
        "train": tiny.TRAINING | training,
        "mix": {"rw-en": {}},
        "launch": {"processes": processes, "nodes": 1, "rendezvous": None},
    }
    (folder / "params.yaml").write_text(json.dumps(params))
    return folder


def train(folder):
    return subprocess.run(COMMAND, cwd=folder, env=ONE_THREAD, capture_output=True, text=True)


def curve(folder, name):
    return np.loadtxt(folder / f"reports/train/rw-en/plots/metrics/{name}.tsv", skiprows=1)


def test_two_ranks_give_the_losses_of_one(tmp_path):
    # Three micro-batches a step, so the ranks' shares are unequal.
    one, two = (make_workspace(tmp_path / str(n), n) for n in (1, 2))
    assert [train(folder).returncode for folder in (one, two)] == [0, 0]
    for name in ("loss", "validation_loss"):
        np.testing.assert_allclose(curve(two, name), curve(one, name), rtol=1e-4)
    assert curve(one, "loss")[-1, 1] < curve(one, "loss")[0, 1] - 1


@pytest.mark.parametrize(("processes", "optimizer"), [(1, "muon"), (2, "adam")])
def test_a_killed_and_resumed_run_equals_an_unbroken_one(tmp_path, processes, optimizer):
    settings = {"steps": 60, "optimizer": optimizer, "precision": "auto", "average_last": 15}
    unbroken, broken = (make_workspace(tmp_path / name, processes, **settings) for name in "ab")
    assert train(unbroken).returncode == 0

    # The pipe stays open until the last worker has gone, and only the launcher is killed.
    with subprocess.Popen(COMMAND, cwd=broken, env=ONE_THREAD, stdout=subprocess.PIPE) as run:
        while run.poll() is None and not (broken / "data/state/train/rw-en/checkpoint.pt").exists():
            time.sleep(0.01)
        run.send_signal(signal.SIGKILL)
        run.communicate(timeout=60)
    assert not (broken / "models").exists()
    assert "resuming after step" in train(broken).stdout

    weights = "models/rw-en/weights.safetensors"
    assert (broken / weights).read_bytes() == (unbroken / weights).read_bytes()
    assert curve(broken, "loss").tolist() == curve(unbroken, "loss").tolist()


def test_a_workers_error_reaches_the_user_without_a_traceback(tmp_path):
    done = train(make_workspace(tmp_path, 1, steps=0))
    assert done.returncode == 1
    assert done.stderr.startswith("error: params.yaml: train.steps")
    assert "Traceback" not in done.stderr
