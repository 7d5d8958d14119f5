import pytest
from hypothesis import given
from hypothesis import strategies as st

from model.inference.postprocessing import opening_like
from model.text.normalize import normalize
from model.text.patterns import numbers_in
from model.text.sentences import split_sentences

TRICKY = st.text(" \t\r\n\u2028\x85\xad\u200b\ufeff‟’'´ﬁe\u0301aA.1") | st.text()


@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        ("n’abana b‘u Rwanda n‟ishuri", "n'abana b'u Rwanda n'ishuri"),
        ("“Yego”\u00a0 ni\u2028ko", '"Yego" ni ko'),
        ("cafe\u0301 of\u00adﬁce", "café office"),
        ("nº 5, 20 m²", "nº 5, 20 m²"),
        ("", ""),
    ],
)
def test_normalize(raw, expected):
    assert normalize(raw) == expected


@given(TRICKY)
def test_normalized_text_is_one_stable_line(text):
    once = normalize(text)
    assert normalize(once) == once
    assert len(once.splitlines()) <= 1


@pytest.mark.parametrize(
    "sentences",
    [
        ["Dr. Uwera came.", "Was she late?", '"No," he said.'],
        ["1. Abana basoma.", "Barishimye!"],
        ["It cost 3.5 million, e.g. in the U.S. Army.", "See No. 4."],
        ['Ati: "Ndaje."', "Aragenda."],
        [],
    ],
)
def test_split_sentences(sentences):
    assert split_sentences(" ".join(sentences)) == sentences


@given(st.text('aB .?"1\n'))
def test_splitting_loses_nothing(text):
    assert "".join("".join(split_sentences(text)).split()) == "".join(text.split())


@pytest.mark.parametrize("text", ["1,500,000 on 05/3", "1.500.000 ku wa 5/03", "3, 5: 1 500 000"])
def test_numbers_ignore_their_formatting(text):
    assert numbers_in(text) == {"1500000", "5", "3"}


@pytest.mark.parametrize(
    ("text", "source", "expected"),
    [
        ("they will teach us.", "Bazatwigisha.", "They will teach us."),
        ("the book", "igitabo", "the book"),
        ("iPhone sales", "Igurishwa rya iPhone", "iPhone sales"),
        ("", "Yego", ""),
        ("the 5 children came.", "5 mu bana baje.", "The 5 children came."),
        ("the iPhone is good.", "iPhone ni nziza.", "The iPhone is good."),
        ("he said yes", "“Yego” yavuze", "He said yes"),
        ("the 5 files", "5 dosiye", "the 5 files"),
        ("the child eats.", "n'umwana ararya.", "the child eats."),
    ],
)
def test_a_translation_opens_with_a_capital_if_its_source_does(text, source, expected):
    assert opening_like(text, source) == expected
