"""Resume state on disk: tensors and plain values, stamped with the inputs that led to it."""

import logging
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch

FORMAT_VERSION = 1

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Checkpoint:
    path: Path
    stamp: str

    def save(self, state: dict[str, Any]) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        spare = self.path.with_suffix(".partial")
        with spare.open("wb") as file:
            torch.save({"format_version": FORMAT_VERSION, "stamp": self.stamp, **state}, file)
            file.flush()
            os.fsync(file.fileno())
        spare.replace(self.path)

    def load(self) -> dict[str, Any] | None:
        """The saved state, unless there is none or it belongs to other inputs."""
        if not self.path.exists():
            return None
        try:
            state: dict[str, Any] = torch.load(self.path, map_location="cpu", weights_only=True)
        except Exception as error:  # a damaged file raises any of half a dozen kinds
            raise ValueError(f"{self.path} is damaged; delete it to start afresh") from error
        if state["format_version"] > FORMAT_VERSION:
            raise ValueError(f"{self.path} has a newer checkpoint format; upgrade Semura")
        if state["stamp"] != self.stamp:
            log.warning("%s is for other data or settings: starting afresh", self.path)
            return None
        return state
