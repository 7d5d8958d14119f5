"""Finding translations with a trained network."""
