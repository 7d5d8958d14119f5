"""Adapting a model to a user's pairs, and keeping it only if it translates them better.

Only the glossary learns. Fine-tuning the network on so little text shortens every translation, and
so costs other text more than it gains here.
"""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from eval.significance import Estimate, bootstrap
from model.decoding.config import SearchConfig
from model.folder import Model
from model.glossary.adaptation import learn_domain
from model.inference.segments import Request
from model.morphology.kinyarwanda import Kinyarwanda
from model.morphology.spacing import mender
from model.runtime.manifest import CARD, SAMPLE_NOTICE, Adaptation, Provenance, read_manifest
from model.text.sentences import split_sentences
from model.translator import Translator
from model.vocabulary.shards import Shard, ShardWriter
from pipeline.adaptation.pairs import Pair, clean_pairs, held_out_split
from pipeline.readers.text import read_lines, warn
from pipeline.release.cards import quoted, rendered
from pipeline.storage.files import replacing, write_lines
from pipeline.storage.tables import LANGUAGES
from pipeline.training.encoding.vocabulary import familiar_words

_TEST_BEAM = 2  # a wider one takes longer, and moves both scores alike
_SIGNIFICANT = 0.05


def adapt(folder: Path, files: Sequence[Path], out: Path, say: Callable[[str], object]) -> None:
    """Write the adapted model to `out`, or raise ValueError if it is no better than the old one."""
    _check_folders(folder, out)
    pairs, dropped = clean_pairs(files)
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in dropped.most_common())
    say(f"Kept {len(pairs):,} pairs" + (f", and dropped {reasons}." if dropped else "."))
    model = Model.load(folder)
    if model.is_sample:
        warn(SAMPLE_NOTICE)

    learnt, held_out = held_out_split(pairs, model.config.source_language)
    before, after = _scores(folder, _taught(model, learnt), held_out)
    p_value = after.p_value(before)
    say(
        f"chrF2 on {len(held_out):,} held-out pairs: {before.value:.1f} before, "
        f"{after.value:.1f} after ({after.value - before.value:+.1f}, p = {p_value:.2g})."
    )
    if after.value <= before.value:
        raise ValueError(f"adapting did not help, so {out} was not made; go on using {folder}")
    if p_value > _SIGNIFICANT:
        say("So small a gain may be chance. More pairs, on one subject, would tell.")

    record = Adaptation(
        semura=version("semura"),
        pairs=len(pairs),
        held_out=len(held_out),
        chrf2_before=round(before.value, 1),
        chrf2_after=round(after.value, 1),
    )
    _save(_taught(model, pairs), record, folder / CARD, out)
    say(f"Made {out}, which has learnt from the held-out pairs too.")


def _check_folders(folder: Path, out: Path) -> None:
    if not read_manifest(folder).fields.get("glossary"):
        raise ValueError(
            f"{folder} has no glossary to teach; train it further in a workspace, with `start_from`"
        )
    if out.resolve().is_relative_to(folder.resolve()):
        raise ValueError(f"writing {out} would change the model {folder}; give another --out")
    if out.exists() or out.is_symlink():
        raise ValueError(f"{out} exists already; give a new folder as --out")


def _taught(model: Model, pairs: Sequence[Pair]) -> Model:
    """Return a model that has these pairs' counts and words, beside any that it had."""
    assert model.glossary
    languages = model.config.source_language, model.config.target_language
    vocabularies = copy(model.vocabularies)
    morphology = vocabularies.morphologies.get("rw")
    mend = mender(morphology) if isinstance(morphology, Kinyarwanda) else str
    with TemporaryDirectory() as scratch:
        with ShardWriter(shard := Path(scratch, "pairs")) as writer:
            for rw, en in _sentence_pairs(pairs):
                sides = {"rw": mend(rw), "en": en}
                writer.append({side: vocabularies[side].encode(sides[side]) for side in sides})
        domain = learn_domain(model.glossary, vocabularies, languages, Shard(shard, languages))
    vocabularies.familiar = {
        language: words | familiar_words(pair[language] for pair in pairs)
        for language, words in vocabularies.familiar.items()
    }
    domain = model.domain.plus(domain) if model.domain else domain
    return replace(model, vocabularies=vocabularies).with_domain(domain)


def _sentence_pairs(pairs: Sequence[Pair]) -> Iterator[tuple[str, str]]:
    """Yield each pair, cut into sentences if both sides have as many. Short ones align better."""
    for pair in pairs:
        rw, en = (split_sentences(pair[language]) for language in LANGUAGES)
        yield from zip(rw, en, strict=True) if len(rw) == len(en) else [(pair["rw"], pair["en"])]


def _scores(old: Path, new: Model, pairs: Sequence[Pair]) -> list[Estimate]:
    """Return both models' chrF2 on the pairs. The new one is tested as it would be stored."""
    search = SearchConfig(**{**(new.search or {}), "beam": _TEST_BEAM})
    requests = [Request(pair[new.config.source_language]) for pair in pairs]

    def translations(folder: Path) -> list[str]:
        translator = Translator(folder, search, warn=lambda _: None)
        return [each.text for each in translator.translate_sentences(requests)]

    with TemporaryDirectory() as scratch:
        new.save(Path(scratch, "model"))
        systems = [translations(old), translations(Path(scratch, "model"))]
    return bootstrap(systems, [pair[new.config.target_language] for pair in pairs])


def _save(model: Model, record: Adaptation, old_card: Path, out: Path) -> None:
    """Write the folder, with the adaptation in its provenance and on its card."""
    provenance = model.provenance or Provenance(sample=False)
    provenance = provenance.model_copy(update={"adaptations": (*provenance.adaptations, record)})
    card = rendered(
        "adapted_card.md",
        direction=f"{model.config.source_language}-{model.config.target_language}",
        results=None,
        record=record,
        old_card=quoted("\n".join(read_lines(old_card))) if old_card.is_file() else "",
    )
    with replacing(out) as spare:
        replace(model, provenance=provenance).save(spare)
        write_lines(spare / CARD, [card])
