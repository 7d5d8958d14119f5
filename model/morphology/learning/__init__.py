"""Learning a lexicon from text that has no labels."""
