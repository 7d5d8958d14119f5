"""Entries of a typeset bilingual dictionary, such as Iriza 2006."""
