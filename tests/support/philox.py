"""The random numbers of the format, stated again in NumPy."""

import numpy as np


def philox_uniforms(seed, n):
    j = np.arange((n + 3) // 4, dtype=np.uint64)
    words, key = [j, j * 0, j * 0, j * 0], [seed & 0xFFFFFFFF, seed >> 32]
    for _ in range(10):
        a, b = words[0] * np.uint64(0xD2511F53), words[2] * np.uint64(0xCD9E8D57)
        words = [
            (b >> 32) ^ words[1] ^ np.uint64(key[0]),
            b & 0xFFFFFFFF,
            (a >> 32) ^ words[3] ^ np.uint64(key[1]),
            a & 0xFFFFFFFF,
        ]
        key = [(key[0] + 0x9E3779B9) % 2**32, (key[1] + 0xBB67AE85) % 2**32]
    return ((np.array(words) + 0.5) / 2**32).T.ravel()[:n]


def philox_deviates(seed, n):
    u = philox_uniforms(seed, n + n % 2)
    pairs = np.sqrt(-2 * np.log(u[0::2])) * np.exp(2j * np.pi * u[1::2])
    return pairs.view(float)[:n]
