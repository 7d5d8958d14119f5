"""Translating normalised sentences in batches of like length."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import torch

from model.decoding.beam import beam_search
from model.decoding.config import SearchConfig
from model.decoding.subwords import propose_subwords
from model.folder import Model
from model.hardware import best_device, has_bfloat16
from model.shards import padded


class SentenceTranslator:
    def __init__(self, model: Model, config: SearchConfig) -> None:
        self._model, self._config, self._device = model, config, best_device()
        precision = torch.bfloat16 if has_bfloat16(self._device) else torch.float32
        self._network = model.network.to(self._device, precision).eval()

    @torch.inference_mode()
    def translate(self, sentences: Sequence[str]) -> Iterator[tuple[int, str]]:
        """Yield each sentence's index and translation as it is ready, short sentences first."""
        sources = [self._model.source.encode(sentence) for sentence in sentences]
        propose = partial(propose_subwords, self._network.target_embedding)
        bos = torch.from_numpy(self._model.target.encode("")[0]).long().to(self._device)
        for batch in _batches(sources, self._config.batch_tokens):
            source = torch.from_numpy(padded([sources[i] for i in batch])).to(self._device)
            found = beam_search(self._network, propose, source, bos, self._config)
            for index, tokens in zip(batch, found, strict=True):
                yield index, self._model.target.decode(tokens.tolist())


def _batches(sources: Sequence[np.ndarray], size: int) -> Iterator[list[int]]:
    batch: list[int] = []
    for index in sorted(range(len(sources)), key=lambda index: len(sources[index])):
        if batch and (len(batch) + 1) * len(sources[index]) > size:
            yield batch
            batch = []
        batch.append(index)
    if batch:
        yield batch
