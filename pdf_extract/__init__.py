"""Gazette articles and dictionary entries from the glyphs of PDF pages."""
