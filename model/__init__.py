"""Translation models: vocabularies, network, training and decoding."""
