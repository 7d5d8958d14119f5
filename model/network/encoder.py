"""A frozen pretrained encoder, such as LaBSE, and how its states join our network's.

The encoder reads a sentence's text in its own pieces, and each of our tokens takes the mean state
of the pieces that share its characters. Beyond the axes of `model.network`: P is those pieces, and
E the encoder's width.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
import torch
from safetensors import SafetensorError
from safetensors.torch import load_file, save
from torch import Tensor, nn
from torch.nn.utils.rnn import pad_sequence

from model.network.int8 import Int8Linear, has_int8
from model.runtime.formats import naming_damage, write_bytes
from model.runtime.parallel import batched
from model.vocabulary.specials import PAD, STEM
from model.vocabulary.surfaces import Surfaces

CONFIG, TOKENIZER, WEIGHTS = "encoder.json", "tokenizer.json", "weights.safetensors"
SCALES = "scales"  # beside a module's `weight`, if that is in int8
ROWS = "rows"  # beside the table of pieces: the row of each
MEAN, DEVIATION = "mean", "deviation"  # of each dimension of the states

_LEVELS = 32  # of a stored state, in one standard deviation
_BATCH_PIECES, _GPU_SENTENCES = 1024, 64
_CACHED_SENTENCES = 2048  # word alignment and a second search read a sentence again
_DROPOUT = 0.1
_INTO_INPUT, _INTO_OUTPUT = 0.5, 0.25

# A sentence as the text of each of our tokens, with the space before it.
Sentence = tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class PretrainedEncoder:
    """The first layers of a Hugging Face encoder, in int8. It is built when it is first run."""

    name: str  # with its revision, as it may be published
    config: dict[str, Any]  # its config.json
    tokenizer: str  # its tokenizer.json
    weights: dict[str, Tensor]
    _built: dict[torch.device, nn.Module] = field(default_factory=dict, init=False)

    @property
    def width(self) -> int:
        return len(self.weights[MEAN])

    @classmethod
    def load(cls, folder: Path) -> Self:
        with naming_damage(folder, ValueError, KeyError, SafetensorError):
            stored = json.loads((folder / CONFIG).read_bytes())
            tokenizer = (folder / TOKENIZER).read_text(encoding="utf-8")
            return cls(stored["name"], stored["config"], tokenizer, load_file(folder / WEIGHTS))

    def save(self, folder: Path) -> None:
        folder.mkdir(parents=True)
        described = json.dumps({"name": self.name, "config": self.config}, indent=2)
        write_bytes(folder / CONFIG, f"{described}\n".encode())
        write_bytes(folder / TOKENIZER, self.tokenizer.encode())
        write_bytes(folder / WEIGHTS, save(self.weights))

    def __reduce__(self) -> tuple[Any, ...]:
        """Leave out what was built, which cannot be pickled."""
        return type(self), (self.name, self.config, self.tokenizer, self.weights)

    def states(self, sentences: Sequence[Sentence], device: torch.device) -> list[np.ndarray]:
        """Return each sentence's states (S, E), standardised and in int8."""
        mean_E, scale_E = self.weights[MEAN], _LEVELS / self.weights[DEVIATION]
        return [
            ((states_SE - mean_E) * scale_E).round_().clamp_(-127, 127).to(torch.int8).numpy()
            for states_SE in self.raw_states(sentences, device)
        ]

    @torch.no_grad()
    def raw_states(self, sentences: Sequence[Sentence], device: torch.device) -> list[Tensor]:
        """Return each sentence's states (S, E), on the CPU."""
        encodings = [self._tokenizer.encode("".join(sentence)) for sentence in sentences]
        found = {}
        for batch in _batches([len(each) for each in encodings], device):
            ids = [torch.tensor(encodings[row].ids) for row in batch]
            ids_BP = pad_sequence(ids, batch_first=True, padding_value=-1).to(device)
            with torch.autocast(device.type, enabled=False):
                output = self._model(device)(ids_BP.clamp(min=0), attention_mask=ids_BP >= 0)
                for row, states_PE in zip(batch, output.last_hidden_state.cpu(), strict=True):
                    shares_SP = _shares(sentences[row], encodings[row].offsets)
                    found[row] = shares_SP @ states_PE[: shares_SP.shape[1]]
        return [found[row] for row in range(len(sentences))]

    @cached_property
    def _tokenizer(self) -> Any:
        from tokenizers import Tokenizer

        tokenizer = Tokenizer.from_str(self.tokenizer)
        tokenizer.encode_special_tokens = True  # a user's "[SEP]" is text
        return tokenizer

    def _model(self, device: torch.device) -> nn.Module:
        if device not in self._built:
            self._built[device] = _build(self.config, self.weights, device)
        return self._built[device]


def _batches(lengths: Sequence[int], device: torch.device) -> Iterator[list[int]]:
    """Yield batches of rows. A CPU's need no padding, which would change how its states round."""
    if device.type == "cuda":  # a pass for each length would keep it waiting
        yield from batched(sorted(range(len(lengths)), key=lengths.__getitem__), _GPU_SENTENCES)
        return
    rows = defaultdict(list)
    for row, length in enumerate(lengths):
        rows[length].append(row)
    for length, alike in rows.items():
        yield from batched(alike, max(_BATCH_PIECES // length, 1))


def _shares(sentence: Sentence, offsets: Sequence[tuple[int, int]]) -> Tensor:
    """Return (S, P): each piece's share in a token. One without a piece takes the first, [CLS]."""
    edges = np.cumsum([0, *map(len, sentence)])[:, None]
    starts_P, ends_P = np.array(offsets).T
    overlaps_SP = np.minimum(edges[1:], ends_P) > np.maximum(edges[:-1], starts_P)
    overlaps_SP[~overlaps_SP.any(1), 0] = True
    return torch.from_numpy(overlaps_SP / overlaps_SP.sum(1, keepdims=True)).float()


def _build(config: dict[str, Any], weights: dict[str, Tensor], device: torch.device) -> nn.Module:
    from transformers import AutoConfig, AutoModel

    with torch.device("meta"):
        model = AutoModel.from_config(
            AutoConfig.for_model(**config), attn_implementation="eager", trust_remote_code=False
        )
    model.pooler = None
    for name, module in list(model.named_modules()):
        stored = {
            key.removeprefix(f"{name}."): weight.to(device)
            for key, weight in weights.items()
            if key.rpartition(".")[0] == name and name
        }
        if ROWS in stored:
            model.set_submodule(name, _Int8Table(stored["weight"], stored[SCALES], stored[ROWS]))
            continue
        if SCALES in stored:
            stored["weight"] = stored["weight"] * stored.pop(SCALES)[:, None]
            if has_int8(device):
                model.set_submodule(name, Int8Linear(stored["weight"], stored.get("bias")))
                continue
        for key, weight in stored.items():
            is_parameter = isinstance(getattr(module, key), nn.Parameter)
            setattr(module, key, nn.Parameter(weight, False) if is_parameter else weight)
    return model.eval()


class _Int8Table(nn.Module):
    """The embeddings of the pieces that were kept."""

    def __init__(self, table_NE: Tensor, scales_N: Tensor, rows_V: Tensor) -> None:
        super().__init__()
        self._table_NE, self._scales_N, self._rows_V = table_NE, scales_N, rows_V

    def forward(self, ids_BP: Tensor) -> Tensor:
        rows_BP = self._rows_V[ids_BP]
        return self._table_NE[rows_BP] * self._scales_N[rows_BP, None]


class EncoderInput(nn.Module):
    """Maps a pretrained encoder's states to addends for the input and output of our encoder."""

    def __init__(self, encoder: PretrainedEncoder, surfaces: Surfaces, width: int) -> None:
        super().__init__()
        self.encoder, self._surfaces = encoder, surfaces
        self.dropout = nn.Dropout1d(_DROPOUT)
        self.maps = nn.Linear(encoder.width, 2 * width, bias=False)
        nn.init.zeros_(self.maps.weight)
        self._dtype = nn.Buffer(torch.zeros(0), persistent=False)  # int8 may replace `maps`
        self._cache: dict[Sentence, np.ndarray] = {}

    def forward(self, tokens_BSU: Tensor, stored_BSE: Tensor | None) -> tuple[Tensor, Tensor]:
        """Return both addends (B, S, D). States that are not given, or are zero, are computed."""
        if stored_BSE is None:
            shape = *tokens_BSU.shape[:2], self.encoder.width
            stored_BSE = tokens_BSU.new_zeros(shape, dtype=torch.int8)
        if missing := (~stored_BSE[:, 0].any(1)).nonzero()[:, 0].tolist():
            stored_BSE = stored_BSE.clone()
            for row, states_SE in zip(missing, self._computed(tokens_BSU[missing]), strict=True):
                stored_BSE[row, : len(states_SE)] = torch.from_numpy(states_SE)
        scales_BE1 = self._dtype.new_full((len(stored_BSE), self.encoder.width, 1), 1 / _LEVELS)
        states_BSE = stored_BSE * self.dropout(scales_BE1).mT
        into_input, into_output = self.maps(states_BSE).chunk(2, -1)
        return _INTO_INPUT * into_input, _INTO_OUTPUT * into_output

    def _computed(self, tokens_BSU: Tensor) -> list[np.ndarray]:
        sentences = [
            tuple(self._surfaces([token for token in tokens if token[STEM] != PAD]))
            for tokens in tokens_BSU.tolist()
        ]
        # Threads share the cache, so a full one is replaced, never cleared.
        cache = self._cache = {} if len(self._cache) > _CACHED_SENTENCES else self._cache
        new = [sentence for sentence in dict.fromkeys(sentences) if sentence not in cache]
        cache.update(zip(new, self.encoder.states(new, tokens_BSU.device), strict=True))
        return [cache[sentence] for sentence in sentences]
