"""The columns that a glossary adds after the units of each source token.

The first says how much evidence its word has. Then each suggestion has three: a target id, the id
that must precede it (padding if any may), and its chance. The first suggestion is a copy.
"""

SLOTS = 13
COLUMNS = 1 + 3 * SLOTS
CERTAIN = 10_000  # a chance is a whole number, out of this
EVIDENCE_LEVELS = 12  # no word, an unknown one, then by the logarithm of its root's count
