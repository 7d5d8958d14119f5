"""The built-in grammar and stems, in both directions. The examples are model-written."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from model.morphology import load_morphology
from model.morphology.analysis import Analyser
from model.morphology.grammar import Grammar, built_in
from model.morphology.kinyarwanda import Kinyarwanda
from model.morphology.lexicon import Statistics, core_lexicon
from model.morphology.synthesis import Synthesiser
from model.morphology.tokens import from_json, to_json

MORPHOLOGY = load_morphology()
LEXICON = core_lexicon()
SYNTHESISER = Synthesiser(LEXICON.grammar, LEXICON.listed)
ANALYSER = Analyser(SYNTHESISER, LEXICON.counts)

WORDS = [
    ("batanze", "verb", "tang", "2:ba 18:ye"),
    ("gusoma", "verb", "som", "2:ku 18:a"),  # Dahl's law
    ("ntituzabibasomera", "verb", "som", "1:nti 2:tu 4:za 7:bi 8:ba 13:ir 18:a"),  # harmony
    ("ndahinga", "verb", "hing", "2:n 4:ra 18:a"),
    ("mpinga", "verb", "hing", "2:n 18:a"),
    ("kwiyandika", "verb", "andik", "2:ku 9:ii 18:a"),
    ("cyanditswe", "verb", "andik", "2:ki 17:w 18:ye"),  # the passive inside the perfective
    ("bahawe", "verb", "ha", "2:ba 17:w 18:ye"),
    ("basomamo", "verb", "som", "2:ba 18:a 19:mo"),
    ("gusomasoma", "verb", "som", "2:ku 11:a 12:* 18:a"),
    ("dufite", "verb", "fit", "2:tu 18:e"),
    ("umwarimu", "noun", "arimu", "0:u 1:mu"),
    ("indirimbo", "noun", "ririmbo", "0:i 1:n"),
    ("umuhinzikazi", "noun", "hinzi", "0:u 1:mu 3:kazi"),
    ("keza", "adjective", "iza", "1:ka"),
    ("rwacu", "possessive", "a", "1:ru 3:c 4:u"),
    ("ibyo", "demonstrative", "o", "1:i 2:bi"),
    ("eshanu", "numeral", "tanu", "0:zi"),
    ("zose", "other", "ose", "1:zi"),
]


def parts(line):
    return [(t.group, t.stem, " ".join(t.affixes)) for t in MORPHOLOGY.analyze(line)]


def rebuilt(line):
    tokens = from_json(to_json(MORPHOLOGY.analyze(line)))
    return MORPHOLOGY.synthesize(token._replace(surface="") for token in tokens)


@pytest.mark.parametrize(("word", "group", "stem", "affixes"), WORDS)
def test_one_grammar_spells_a_word_and_reads_it(word, group, stem, affixes):
    assert MORPHOLOGY.inflect(group, stem, reversed(affixes.split())) == word
    readings = {(r.group, r.stem, r.prefixes + r.suffixes) for r in ANALYSER.readings(word)}
    assert (group, stem, tuple(affixes.split())) in readings


@pytest.mark.parametrize(
    ("group", "stem", "affixes"),
    [
        ("verb", "som", "2:ba"),  # no ending
        ("verb", "som", "2:ba 4:za 18:ye"),  # a future perfective
        ("verb", "som", "2:ba 2:tu 18:a"),
        ("verb", "fit", "2:ba 18:aga"),
        ("noun", "ntu", "0:a 1:mu"),  # another class's augment
        ("adjective", "som", "1:mu"),
        ("verb", "som", "ba a"),
    ],
)
def test_morphemes_that_do_not_combine_give_nothing(group, stem, affixes):
    assert MORPHOLOGY.inflect(group, stem, affixes.split()) is None


@given(
    st.sampled_from(sorted(stem for group, stem in LEXICON.counts if group == "verb")),
    st.sampled_from(["2:ku", "2:n", "2:a 4:a", "1:nti 2:bi 4:ra", "0:a 2:ba 3:ta", "2:tu 5:na"]),
    st.sampled_from(["", "8:n", "8:ki", "7:ha 8:mu", "9:ii"]),
    st.sampled_from(sorted(LEXICON.grammar.verb_suffixes)),
)
def test_whatever_verb_is_spelt_can_be_read_back(stem, head, objects, suffixes):
    prefixes = (*head.split(), *objects.split())
    for word in SYNTHESISER.inflect("verb", stem, prefixes + suffixes):
        readings = ANALYSER.readings(word)
        assert ("verb", prefixes, stem, suffixes) in [reading[:4] for reading in readings]
        assert all(word in SYNTHESISER.spell(*reading[:4]) for reading in readings)


@given(st.text())
def test_any_line_round_trips(line):
    assert rebuilt(line) == line


@given(
    st.lists(
        st.sampled_from(
            [
                *(case(word) for word, *_ in WORDS for case in (str, str.title, str.upper)),
                *[
                    "n'",
                    "Y’",
                    "BY‘",
                    "wʼ",
                    "'",
                    " ",
                    "  ",
                    "\t",
                    "-",
                    ".",
                    "12,5",
                    "İ",
                    "ß",
                    "aBana",
                ],
            ]
        )
    )
)
def test_any_jumble_of_real_words_round_trips(pieces):
    for line in ("".join(pieces), " ".join(pieces)):
        assert rebuilt(line) == line


def test_case_and_elision_are_fields_and_not_stems():
    first, second = MORPHOLOGY.analyze("N’ABANA")
    assert (first.stem, first.apostrophe, first.space) == ("na", "’", "")
    assert (second.stem, second.affixes, second.case) == ("ana", ("0:a", "1:ba"), "upper")


def test_names_numbers_and_unknown_words_stay_whole():
    found = parts("yasuye Mukamana 1,250 weekend")[1:]
    assert found == [("uninflected", word, "") for word in ("Mukamana", "1,250", "weekend")]


@pytest.mark.parametrize(
    ("text", "is_name"),
    [
        ("Mugabo yagiye.", True),
        ("Abana basuye Mugabo.", True),
        ("Kuri uyu Mugabo.", False),
        ("Nta Mugabo uhari.", False),
        ("Yaje ku Mugabo.", False),
    ],
)
def test_a_noun_without_its_augment_is_a_name_unless_the_grammar_took_that(text, is_name):
    lexicon = core_lexicon()
    older = Grammar(lexicon.grammar.source.replace("\nbefore_bare_nouns", "\n#"))
    statistics = Statistics(common_words=["mugabo"])
    tags = []
    for grammar in (lexicon.grammar, older):
        morphology = Kinyarwanda(replace(lexicon, grammar=grammar, statistics=statistics), None)
        tokens = morphology.analyze(text)
        assert morphology.synthesize(tokens) == text
        tags += [token.tag for token in tokens if token.surface == "Mugabo"]
    assert tags == ["name" if is_name else "noun.bare", "noun.bare"]


@pytest.mark.parametrize(
    ("text", "at", "stem", "affixes"),
    [
        ("Haguruka vuba.", 0, "haguruk", ("18:a",)),
        ("Nyamuneka menya ibi.", 1, "meny", ("18:a",)),
        ("Ntufashe umujura.", 0, "fash", ("1:nti", "2:u", "18:e")),
    ],
)
def test_an_opening_verb_is_an_order_unless_the_grammar_is_older(text, at, stem, affixes):
    # News has few verbs without a prefix.
    counts = {"verb <": {"2:ha": 300.0, "2:n": 300.0, "2:u": 300.0, "#": 30.0}}
    lexicon = replace(core_lexicon(), statistics=Statistics(affixes=counts))
    older = Grammar(lexicon.grammar.source.replace("\norders =", "\nunused ="))
    new, old = (
        Kinyarwanda(replace(lexicon, grammar=grammar), None).analyze(text)[at]
        for grammar in (lexicon.grammar, older)
    )
    assert (new.stem, new.affixes) == (stem, affixes) != (old.stem, old.affixes)


@pytest.mark.parametrize(("noun_count", "group"), [(2e3, "verb"), (1e7, "noun")])
def test_an_opening_order_beats_a_bare_noun_stem_that_is_not_far_commoner(noun_count, group):
    lexicon = core_lexicon()
    counts = {**lexicon.counts, ("verb", "garuk"): 1e4, ("noun", "garuka"): noun_count}
    morphology = Kinyarwanda(replace(lexicon, counts=counts), None)
    assert morphology.analyze("Garuka vuba.")[0].group == group
    assert morphology.analyze("Yego garuka vuba.")[1].group == "noun"


def test_class_agreement_picks_a_reading():
    assert parts("imirima ya")[1] == ("possessive", "a", "1:i")
    assert parts("amategeko ya")[1] == ("possessive", "a", "1:a")


def test_a_faulty_rule_is_quoted():
    with pytest.raises(ValueError, match="cannot read the rule 'k then ts'"):
        Grammar(built_in("grammar.toml").replace("k+ye -> tse", "k then ts"))
