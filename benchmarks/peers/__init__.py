"""Eole and CTranslate2, run by the Python of an environment that has requirements.txt."""
