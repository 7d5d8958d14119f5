"""Polite, resumable spiders for the sites that the corpus draws on."""
