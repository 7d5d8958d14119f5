"""One thin module per stage of `dvc.yaml`, run as `python -m pipeline.stages.NAME`."""
