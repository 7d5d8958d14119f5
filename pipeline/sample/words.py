"""The sample's vocabulary. Model-written, and checked by no speaker."""

from typing import NamedTuple


class Noun(NamedTuple):
    singular: str
    plural: str
    classes: tuple[int, int]
    english: str
    english_plural: str


class Verb(NamedTuple):
    stem: str
    perfective: str
    english: str
    english_past: str
    objects: tuple[Noun, ...]


PEOPLE = (
    Noun("umwana", "abana", (1, 2), "child", "children"),
    Noun("umugabo", "abagabo", (1, 2), "man", "men"),
    Noun("umugore", "abagore", (1, 2), "woman", "women"),
    Noun("umukobwa", "abakobwa", (1, 2), "girl", "girls"),
    Noun("umuhungu", "abahungu", (1, 2), "boy", "boys"),
    Noun("umwarimu", "abarimu", (1, 2), "teacher", "teachers"),
    Noun("umuganga", "abaganga", (1, 2), "doctor", "doctors"),
    Noun("umuhinzi", "abahinzi", (1, 2), "farmer", "farmers"),
    Noun("umunyeshuri", "abanyeshuri", (1, 2), "student", "students"),
    Noun("umuyobozi", "abayobozi", (1, 2), "leader", "leaders"),
)
TEXTS = (
    Noun("igitabo", "ibitabo", (7, 8), "book", "books"),
    Noun("ikinyamakuru", "ibinyamakuru", (7, 8), "newspaper", "newspapers"),
    Noun("itegeko", "amategeko", (5, 6), "law", "laws"),
    Noun("umuvugo", "imivugo", (3, 4), "poem", "poems"),
)
GOODS = (
    Noun("umwenda", "imyenda", (3, 4), "garment", "garments"),
    Noun("igare", "amagare", (5, 6), "bicycle", "bicycles"),
    Noun("igikombe", "ibikombe", (7, 8), "cup", "cups"),
    Noun("umupira", "imipira", (3, 4), "ball", "balls"),
)
FOODS = (
    Noun("igi", "amagi", (5, 6), "egg", "eggs"),
    Noun("ikirayi", "ibirayi", (7, 8), "potato", "potatoes"),
    Noun("igitoki", "ibitoki", (7, 8), "banana", "bananas"),
)
NOUNS = PEOPLE + TEXTS + GOODS + FOODS

VERBS = (
    Verb("som", "somye", "read", "read", TEXTS),
    Verb("andik", "anditse", "write", "wrote", TEXTS),
    Verb("gur", "guze", "buy", "bought", GOODS + FOODS),
    Verb("gurish", "gurishije", "sell", "sold", GOODS + FOODS),
    Verb("zan", "zanye", "bring", "brought", GOODS + FOODS + TEXTS),
    Verb("tek", "tetse", "cook", "cooked", FOODS),
    Verb("bon", "bonye", "see", "saw", NOUNS),
    Verb("shak", "shatse", "want", "wanted", GOODS + FOODS + TEXTS),
    Verb("kund", "kunze", "like", "liked", NOUNS),
    Verb("fash", "fashije", "help", "helped", PEOPLE),
    Verb("sur", "suye", "visit", "visited", PEOPLE),
    Verb("hamagar", "hamagaye", "call", "called", PEOPLE),
)

# Each adjective in noun classes 1 to 8.
ADJECTIVES = {
    "good": ("mwiza", "beza", "mwiza", "myiza", "ryiza", "meza", "cyiza", "byiza"),
    "small": ("muto", "bato", "muto", "mito", "rito", "mato", "gito", "bito"),
    "new": ("mushya", "bashya", "mushya", "mishya", "rishya", "mashya", "gishya", "bishya"),
}
PLACES = (
    ("ku isoko", "at the market"),
    ("ku ishuri", "at school"),
    ("mu rugo", "at home"),
    ("mu mujyi", "in town"),
    ("i Kigali", "in Kigali"),
    ("i Huye", "in Huye"),
    ("i Musanze", "in Musanze"),
)
