"""From the pages of an Official Gazette to each language's paragraphs and articles."""
