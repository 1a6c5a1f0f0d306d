"""Sets of nodes for kernels, with one bit for each node, so that large ones stay in the cache."""

import numpy as np

from coretui.runtime.kernel import Array, step

# A word holds 2**6 bits, so a node's low six bits say where in its word it is.
_WORD_SHIFT = 6
_BIT_MASK = 63


def new_bit_set(node_count: int) -> Array:
    """Return an empty set with room for the nodes below `node_count`."""
    return np.zeros((node_count >> _WORD_SHIFT) + 1, np.uint64)


@step
def has_bit(bits: Array, node: int) -> bool:
    """Say whether the node is in the set."""
    word = bits[node >> _WORD_SHIFT]
    return bool((word >> np.uint64(node & _BIT_MASK)) & np.uint64(1))


@step
def set_bit(bits: Array, node: int) -> None:
    """Add the node to the set."""
    bits[node >> _WORD_SHIFT] |= np.uint64(1) << np.uint64(node & _BIT_MASK)


@step
def clear_word(bits: Array, node: int) -> None:
    """Remove the node and all that share its word. Doing so for each member empties the set."""
    bits[node >> _WORD_SHIFT] = 0
