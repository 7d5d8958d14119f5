"""The ids that every table of every vocabulary starts with."""

PAD, UNKNOWN, MASK, BOS, EOS = range(5)
# Stands in the place of BOS when a model wrote the source sentence.
BACK_TRANSLATED = 5
