"""From gazette PDFs to sentence pairs, with an account of what was left out."""
