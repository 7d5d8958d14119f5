import re
from collections import Counter
from itertools import chain
from random import Random
from types import SimpleNamespace

import pytest

from eval.facts import _tables, facts, is_fact
from model.inference.names import LISTS
from model.text.everyday_phrases import translate_phrase
from model.text.times_and_numbers import find_times
from pipeline.corpus.clauses.augment_short_clauses import short_pairs
from pipeline.corpus.clauses.patterns import RULES
from pipeline.corpus.clauses.words import TRAINING_WORDS, predicates, read_words
from pipeline.evaluation.fact_judge import fault
from pipeline.evaluation.translate_facts import judged
from pipeline.readers.pairs import read_pairs
from pipeline.readers.selection import Selection
from pipeline.sources.fetching.catalogue import load_catalogue

FACTS = facts()
KINDS = ("times", "amounts", "names", "orders", "questions", "everyday phrases")


def fact(english):
    return next(each for each in FACTS if each.text["en"].startswith(english))


def test_each_kind_has_forty_sentences():
    assert Counter(each.kind for each in FACTS) == dict.fromkeys(KINDS, 40)
    assert len({each.text["en"] for each in FACTS}) == len(FACTS)


@pytest.mark.parametrize(("source", "target"), [("rw", "en"), ("en", "rw")])
def test_every_reference_is_right_and_no_copy_or_other_reference_is(source, target):
    for each, other in zip(FACTS, FACTS[1:] + FACTS[:1], strict=True):
        assert fault(each, target, each.text[target]) is None, each
        assert fault(each, target, each.text[source]), each
        assert fault(each, target, other.text[target]), each
        assert fault(each, target, ""), each
        assert len(find_times(each.text[target], target)) == (each.kind == "times"), each


@pytest.mark.parametrize(
    ("english", "language", "translation", "expected"),
    [
        ("The exam will be taken at seven", "en", "The test is at 7:00.", None),
        ("The exam will be taken at seven", "en", "The test is at 1 o'clock.", "another time"),
        ("The exam will be taken at seven", "en", "The test is at 7 pm.", "another time"),
        ("The exam will be taken at seven", "en", "The test is not at 7:00.", "negated"),
        ("The exam will be taken at seven", "rw", "Ikizamini ni saa 7:00.", None),
        ("The exam will be taken at seven", "rw", "Ikizamini ni saa saba.", "another time"),
        ("The exam will be taken at seven", "rw", "Ikizamini ni saa 7.", "another time"),
        ("The farmers went home at ten", "en", "The farmers 10 o'clock.", "lacks home"),
        ("The trader paid thirty-five", "en", "The seller paid 35,000 francs.", None),
        ("The trader paid thirty-five", "en", "He paid fifty-five thousand francs.", "another n"),
        ("The trader paid thirty-five", "en", "The seller paid 35,000 dollars.", "lacks"),
        ("The fine is $45", "rw", "Amande ni amadolari 45.", None),
        ("The fine is $45", "rw", "Amande ni $ $45.", "a sign twice"),
        ("The fine is $45", "rw", "Amande ni $45 45.", "another number"),
        ("Umugisha won", "en", "Umugisha has won the award.", None),
        ("Umugisha won", "en", "The blessing won a prize.", "lacks Umugisha"),
        ("Umugisha won", "en", "Umugisha blessing won a prize.", "has blessing"),
        ("Umugisha won", "en", "Umugisha Kagame won a prize.", "another name"),
        ("Umugisha won", "en", "Umugisha Umugisha won a prize.", "another name"),
        ("France beat", "rw", "France yatsinze Germany.", "lacks"),
        ("Do not mix", "rw", "Ntimukavange imiti.", None),
        ("Do not mix", "rw", "Wivanga imiti.", None),
        ("Do not mix", "rw", "Ntabwo mvanga imiti.", "lacks"),
        ("Do not mix", "rw", "Vanga imiti.", "lacks"),
        ("Do not mix", "en", "You do not mix medicines.", "lacks"),
        ("Plant trees", "rw", "Nimutere ibiti.", None),
        ("Plant trees", "rw", "Utera ibiti.", "lacks"),
        ("Plant trees", "rw", "Gutera ibiti.", "lacks"),
        ("Plant trees", "rw", "Ntutere ibiti.", "negated"),
        ("When were you born", "en", "Where were you born?", "lacks"),
        ("When were you born", "rw", "Wavutse ryari.", "no question"),
        ("Good morning, my", "en", "You are good, my friend.", "lacks"),
        ("I am sad", "en", "I am sad and sad and sad and sad and sad.", "too long"),
    ],
)
def test_the_judge_tells_right_from_wrong(english, language, translation, expected):
    found = fault(fact(english), language, translation)
    assert found is None if expected is None else found.startswith(expected)


def test_training_shows_none_of_the_set():
    words = read_words(TRAINING_WORDS)

    def frame(text):
        """The text without the names and numbers that a frame leaves open."""
        return " ".join(re.findall(r"\b[a-z']+", re.sub(r"\bsaa .*| at .*", "", text[1:])))

    shown = {frame(side) for pair in short_pairs(5000, Random(0)) for side in pair[:2]}
    names = set(words.names).union(*LISTS["also_words"].values())
    verbs = {(each.stem, each.base) for each in chain(words.verbs, *predicates().values())}
    lines = " ".join(line for rule in RULES.values() for line in rule)
    for each in FACTS:
        for language, text in each.text.items():
            assert translate_phrase(text, language, str.istitle) is None, text
            assert frame(text) not in shown - {""}, text
            assert not set(re.findall(r"\w+", text[each.kind != "names" :])) & names, text
        if each.kind == "orders":
            stem = re.match(r"do\w*:(\w+)", each.words["rw"][0])[1]
            verb = re.match(r"do\w*:(\w+)", each.words["en"][0])[1]
            assert (stem, verb) not in verbs
            assert not re.search(rf"\b(ntu|mu)?{stem}[ae] [^\"]*?\| (do not )?{verb}\b", lines), (
                stem
            )


FUNCTION_WORDS = """a an the i you he she it we they me him her us them my your his its our their
    this that these those is are am was were be been do does did not no to of in on at for with from
    by and or if will would can could should have has had what when where who why how which much
    many please there here s t up off out very"""


def test_no_model_written_sentence_shares_two_content_words_with_one_of_the_set():
    def content(text):
        words = set(re.findall("[a-z]+", text.lower())).difference(FUNCTION_WORDS.split())
        return {word[:4] for word in words}

    [file] = load_catalogue()["model_sentences"].files
    pairs = list(read_pairs(file.bundled, Selection()))
    # A frame's times and amounts are open to all.
    held_out = [content(each.text["en"]) for kind in _tables() for each in chain(*kind[:2])]
    assert len(pairs) > 1000
    for pair in pairs:
        assert not any([pair.fault, is_fact(pair.rw), is_fact(pair.en)]), pair
        words = content(pair.en)
        assert all(len(words & each) < 2 for each in held_out), pair


def test_a_sentence_or_frame_of_the_set_is_known_in_any_spelling():
    assert all(is_fact(text) for each in FACTS for text in each.text.values())
    assert all(map(is_fact, ["I'm not hungry!", "The boat departs at 71:00.", "Keza won a prize"]))
    assert not any(map(is_fact, ["I am hungry.", "The bus departs at 71:00.", ""]))


def test_the_report_counts_each_kind_and_lists_what_is_wrong():
    references = {each.text["rw"]: each.text["en"] for each in FACTS}
    references["Wavutse ryari?"] = "Where were you born?"
    translator = SimpleNamespace(
        source_language="rw",
        target_language="en",
        translate_sentences=lambda all_: [SimpleNamespace(text=references[r.line]) for r in all_],
    )
    report = judged(translator, FACTS)
    assert report["right"] == dict.fromkeys(KINDS, 100) | {"questions": 97.5}
    [wrong] = report["wrong"]
    assert (wrong["translation"], wrong["fault"]) == ("Where were you born?", "lacks ^when")
