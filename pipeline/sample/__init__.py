"""The sample profile's sources: model-written text, checked by no speaker."""
