"""What must be said beside a workspace's scores."""

from pipeline.sample.params import Sample
from pipeline.sources.importing.corpus_params import Corpora
from pipeline.storage.params import load_section
from pipeline.training.params.vocabulary import Vocabulary


def notices() -> list[str]:
    said = []
    if load_section("sample", Sample).enabled:
        said.append(
            "The sample's text is synthetic: a small, model-written grammar made it. Scores on it "
            "show that the models learn, and say nothing about real Kinyarwanda."
        )
    if names := [name for name, each in load_section("corpora", Corpora).items() if each.synthetic]:
        said.append(f"The training data includes machine translations: {', '.join(names)}.")
    if model := load_section("vocabulary", Vocabulary).embeddings:
        said.append(f"The English embeddings start from those of a pretrained model: {model}.")
    return said
