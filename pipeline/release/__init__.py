"""Publishing a corpus as a recipe, and cooking it again elsewhere."""
