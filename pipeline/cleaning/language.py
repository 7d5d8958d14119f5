"""How strongly a text looks like some other language than the one it is filed under."""

import re

from pipeline.text.language import OFFICIAL_LANGUAGES, identifier

_CANDIDATES = (*OFFICIAL_LANGUAGES, "lg")

# No identifier at hand knows Kirundi, but its spelling differs from Kinyarwanda's in regular ways.
_KIRUNDI = re.compile(
    r"""
    vy                                                                     # by
    | \bc' | \b(?:i|na|ni|nta|si|ari|bi)?c[ao]\b | \b(?:ica|ca|co)[a-z]*[ae]\b  # cy
    | \b(?:ku|a|ba|bi|i|zi|ki|tu)(?:ka|ra)?ja(?:yo|nye)?\b | anje\b        # jy
    | \b(?:gu|[a-z]*ga)shira | shasha\b | shikiri                           # shy
    | [aeiou]mwo\b | \b[km]w'i | \bkw[uo][a-z]{3}                           # -mo, ku, mu
    | \b(?:nti?)?(?:a|ba|bi|bu|i|ki|ri|ru|tu|zi|ha|u)(?:ta)?zo(?!nge|he)[b-z][a-z]{2}  # future -za-
    | \b(?:ba|tu|mu|ya|bi|zi|ki|nd|twa)riko\b                               # progressive -rimo
    | fise\b | ronka\b | ronse\b | ronder | tegerezwa | tangu(?:ra|ye) | \b[wyzbc]iwe\b
    | gushika\b | gushiki | menyeshamakuru | nyagihugu | gipo[lr]isi | pfasoni | kinyi\b
    | \b(?:[jw]ewe|uyo|[iu]?m[iu]si|kumbure|nyene|[bkr]wiwe|ryiwe|i?nguvu|bompi|a?mahera|i?ndwi
      |u?mugwi|u?rukino|i?nkino|i?biharuro|ngaha|u?mugera)\b
    """,
    re.VERBOSE,
)
_KINYARWANDA = re.compile(r"cy[aeiou']|by[aeiou']|jy|shy|[aeiou]mo\b|\bntabwo\b")


def foreignness(text: str, language: str) -> float:
    """The log-odds of the likeliest other language against `language`."""
    scores = dict(identifier(_CANDIDATES).rank(_common_words(text)))
    own = scores.pop(language)
    return float(max(scores.values()) - own)


def kirundi_evidence(text: str) -> float:
    """Kirundi spellings less Kinyarwanda ones."""
    text = _common_words(text)
    kirundi = len(_KIRUNDI.findall(text))
    return kirundi and kirundi - len(_KINYARWANDA.findall(text))


def _common_words(text: str) -> str:
    """The text without its names, which say nothing of its language, unless little else is left."""
    words = text.split()
    common = [word for word in words[1:] if not word[0].isupper()]
    return " ".join(words[:1] + common if 3 * len(common) > len(words) else words).lower()
