"""The pre-LayerNorm transformer.

Tensor names end in their axes:

    B  sentences in a batch        H  attention heads      D  model width
    S  source positions            Q  query positions      E  width of one head
    T  target positions            K  key positions        V  vocabulary size
    L  positions of either side    N  tokens, unpadded     U  units of one token
    M  width of a morpheme
"""
