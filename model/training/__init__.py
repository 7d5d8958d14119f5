"""Training on one process or many, resumable to the bit."""
