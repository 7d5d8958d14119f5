"""What each source word has been translated as: counts over word alignments, without torch.

A network needs dozens of examples to learn a word, where counting needs one.
"""
