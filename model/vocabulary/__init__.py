"""Text to token ids and back. Nothing here imports torch.

A sentence is an integer array of shape (length, units) that starts with BOS and ends with EOS. A
subword has one unit, its piece. A word has a stem, a tag, an affix set and its affixes.
"""
