"""The device and precision to compute in."""

import os

import torch


def best_device() -> torch.device:
    if torch.cuda.is_available():
        return torch.device("cuda", int(os.environ.get("LOCAL_RANK", 0)))
    # oneDNN keeps a kernel for each of the last 1,024 shapes. Ours rarely recur, and the churn
    # fragments the heap: with short caches, training is a fifth faster in a third of the memory.
    for cache in ("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "LRU_CACHE_CAPACITY"):
        os.environ.setdefault(cache, "64")
    return torch.device("cpu")


def has_bfloat16(device: torch.device) -> bool:
    """Whether bf16 is native. Emulated, it is far slower than fp32."""
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    features = torch.cpu.get_capabilities()
    return any(features.get(name) for name in ("avx512_bf16", "amx_bf16"))
