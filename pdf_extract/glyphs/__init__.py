"""From a PDF file to positioned characters, lines and paragraphs."""
