"""One module per kind of site: which links to follow, and how to read the pages fetched."""
