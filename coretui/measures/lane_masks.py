"""Does logic on *masks*, which have one bit for each of 256 *lanes*, or independent computations.

A mask is a tuple of four words, so that it stays in the processor's registers. Masks are stored in
the rows of an array with four columns.
"""

import numpy as np

from coretui.runtime.kernel import Array, step

Mask = tuple[int, int, int, int]

_WORDS = 4
_WORD_BITS = 64
LANES = _WORDS * _WORD_BITS


def new_masks(rows: int) -> Array:
    """Return room for so many masks. Their contents are unset."""
    return np.empty((rows, _WORDS), np.int64)


@step
def load(masks: Array, row: int) -> Mask:
    """Return the mask in a row."""
    return masks[row, 0], masks[row, 1], masks[row, 2], masks[row, 3]


@step
def store(masks: Array, row: int, mask: Mask) -> None:
    """Put a mask in a row."""
    for word in range(_WORDS):
        masks[row, word] = mask[word]


@step
def every_lane_if(condition: bool) -> Mask:
    """Return the mask of all lanes if the condition holds, and otherwise that of none."""
    word = -int(condition)  # All bits of -1 are set.
    return word, word, word, word


@step
def every_lane_but(lane: int) -> Mask:
    """Return the mask of all lanes except one."""
    word = lane // _WORD_BITS
    bit = 1 << (lane % _WORD_BITS)
    return (
        ~bit if word == 0 else -1,
        ~bit if word == 1 else -1,
        ~bit if word == 2 else -1,
        ~bit if word == 3 else -1,
    )


@step
def bit_in_lane(masks: Array, row: int, lane: int) -> int:
    """Return 1 if the mask in a row has this lane, and otherwise 0."""
    return (masks[row, lane // _WORD_BITS] >> (lane % _WORD_BITS)) & 1


@step
def is_empty(mask: Mask) -> bool:
    """Return whether the mask has no lane."""
    return (mask[0] | mask[1] | mask[2] | mask[3]) == 0


@step
def in_both(a: Mask, b: Mask) -> Mask:
    """Return the lanes that are in both masks."""
    return a[0] & b[0], a[1] & b[1], a[2] & b[2], a[3] & b[3]


@step
def without(a: Mask, b: Mask) -> Mask:
    """Return the lanes of `a` that are not in `b`."""
    return a[0] & ~b[0], a[1] & ~b[1], a[2] & ~b[2], a[3] & ~b[3]


@step
def flip(masks: Array, row: int, lanes: Mask) -> Mask:
    """Invert these lanes of the mask in a row, and return the mask as it was before."""
    old = load(masks, row)
    store(masks, row, (old[0] ^ lanes[0], old[1] ^ lanes[1], old[2] ^ lanes[2], old[3] ^ lanes[3]))
    return old
