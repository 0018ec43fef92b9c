"""Bit counting and hashing for kernels."""

from typing import Any

import numpy as np

from mac_neo.kernels import inline_kernel, leaf_kernel

# Typed constants: numba turns a mix of signed and unsigned 64-bit integers into floats.
ZERO, ONE = np.uint64(0), np.uint64(1)
# numba compiles a kernel anew for each literal and each kind of integer. mypy lets this cast pass for an int.
as_int: Any = np.int64


@leaf_kernel
def bit(position: int) -> np.uint64:
    """The bit that stands for a position within word `position >> 6` of a bit set."""
    return ONE << np.uint64(position & 63)


@leaf_kernel
def count_bits(word: np.uint64) -> int:
    """LLVM recognises this sequence and emits one instruction."""
    word -= (word >> ONE) & np.uint64(0x5555555555555555)
    word = (word & np.uint64(0x3333333333333333)) + ((word >> np.uint64(2)) & np.uint64(0x3333333333333333))
    word = (word + (word >> np.uint64(4))) & np.uint64(0x0F0F0F0F0F0F0F0F)
    return as_int((word * np.uint64(0x0101010101010101)) >> np.uint64(56))


@leaf_kernel
def lowest_bit(word: np.uint64) -> int:
    """The position of the lowest bit that is set."""
    return count_bits(~word & (word - ONE))


@inline_kernel
def piece_of(links: np.ndarray, members: np.ndarray, some: np.uint64) -> np.uint64:
    """The seats that are connected to some, as bits. `links` has the seats of each user's friends."""
    piece, done = some, ZERO
    while piece != done:
        seat = lowest_bit(piece & ~done)
        piece, done = piece | links[members[seat]], done | bit(seat)
    return piece


@leaf_kernel
def mix(word: np.uint64) -> np.uint64:
    """SplitMix64: a hash and, applied to its own output, a random sequence."""
    word += np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))
