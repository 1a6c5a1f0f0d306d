"""Queues nodes so that they come out in *sweeps*: by rising number, then by falling, and so on.

A node that the present sweep has yet to pass joins that sweep. Any other waits for the next. The
queue is a binary heap of keys: the high bits of a key are the sweep, and the low bits the node's
*turn* in it. The turn is the node's number in even sweeps, and that number inverted in odd ones.
"""

from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array, step

_TURN_BITS = 32
_LAST_TURN = (1 << _TURN_BITS) - 1

# The entries of `SweepQueue.state`: the size of the heap, and the key that was taken last.
_SIZE, _LAST_KEY = range(2)


class SweepQueue(NamedTuple):
    """One thread's queue."""

    heap: Array
    is_queued: Array
    state: Array
    """The entries named above. It is padded, so that threads share no cache line."""


def new_sweep_queue(node_count: int) -> SweepQueue:
    """Return an empty queue for the nodes below `node_count`."""
    return SweepQueue(
        heap=np.empty(node_count, np.int64),
        is_queued=np.zeros(node_count, np.bool_),
        state=np.zeros(16, np.int64),
    )


@step
def has_nodes(queue: SweepQueue) -> bool:
    """Return whether any node is waiting."""
    return queue.state[_SIZE] > 0


@step
def restart_sweeps(queue: SweepQueue) -> None:
    """Let the next sweep of an empty queue go up from node 0."""
    queue.state[_LAST_KEY] = 0


@step
def enqueue(queue: SweepQueue, node: int) -> None:
    """Add a node, unless it is waiting already."""
    if queue.is_queued[node]:
        return
    queue.is_queued[node] = True
    sweep = queue.state[_LAST_KEY] >> _TURN_BITS
    key = _key(sweep, node)
    if key < queue.state[_LAST_KEY]:
        key = _key(sweep + 1, node)
    _sift_up(queue.heap, queue.state[_SIZE], key)
    queue.state[_SIZE] += 1


@step
def dequeue(queue: SweepQueue) -> int:
    """Remove and return the node whose turn it is."""
    key = queue.heap[0]
    queue.state[_LAST_KEY] = key
    queue.state[_SIZE] -= 1
    _fill_top(queue.heap, queue.state[_SIZE])
    node = _invert_if_odd(key >> _TURN_BITS, key & _LAST_TURN)
    queue.is_queued[node] = False
    return node


@step
def _key(sweep: int, node: int) -> int:
    """Return the key of a node in a sweep."""
    return (sweep << _TURN_BITS) | _invert_if_odd(sweep, node)


@step
def _invert_if_odd(sweep: int, number: int) -> int:
    """Return a node's turn in this sweep, or the node that has a turn: the rule is the same."""
    if sweep & 1:
        return _LAST_TURN - number
    return number


@step
def _sift_up(heap: Array, hole: int, key: int) -> None:
    """Put a key in a hole of the heap, or as far above it as it belongs."""
    while hole:
        parent = (hole - 1) >> 1
        if heap[parent] < key:
            break
        heap[hole] = heap[parent]
        hole = parent
    heap[hole] = key


@step
def _fill_top(heap: Array, size: int) -> None:
    """Mend a heap that has lost its top, and whose last key is left over at index `size`.

    The hole sinks to the bottom first, since the last key nearly always belongs there.
    """
    hole = 0
    child = 1
    while child < size:
        child += heap[child + 1] < heap[child]  # Go to the lesser child: faster than a branch.
        heap[hole] = heap[child]
        hole = child
        child = 2 * hole + 1
    if hole < size:
        _sift_up(heap, hole, heap[size])
