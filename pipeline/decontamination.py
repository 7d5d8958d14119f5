"""The index of a workspace's benchmark text, which no other table may contain."""

from pipeline.benchmarks import benchmark_rows
from pipeline.cleaning.contamination import BenchmarkIndex
from pipeline.params.clean import Decontamination
from pipeline.params.section import load_section


def benchmark_index() -> BenchmarkIndex:
    """Both languages of every dev and test set."""
    ngram = load_section("decontaminate", Decontamination).ngram
    return BenchmarkIndex((row[side] for row in benchmark_rows() for side in ("rw", "en")), ngram)
