"""Walks over the k-multisets of classes in lexicographic order.

The classes are laid out in slots, one for each time that a class may be used. A multiset is
a rising sequence of slots that takes each class's slots from its first. Its first k - 1 entries
are its prefix; every choice of the last entry is tested at once, one bit for each class.
"""

from typing import NamedTuple

import numpy as np

from faircenter.solver.kernels.jit import kernel


class Layout(NamedTuple):
    """What the walks read. With C classes and t groups:

    slot_class: the class in each slot. next_slot: (C,) the first slot of the class after c.
    member: (C, t) 0 or 1. low, high: (t,) the seats allowed.
    fits: (t, 4, words) bit sets of classes: none, those outside the group, those inside, all.
    """

    slot_class: np.ndarray
    next_slot: np.ndarray
    member: np.ndarray
    low: np.ndarray
    high: np.ndarray
    fits: np.ndarray


@kernel
def _advance(prefix: np.ndarray, depth: int, slot_class: np.ndarray, next_slot: np.ndarray) -> int:
    """Move to the next prefix that differs in `prefix[:depth + 1]`.

    Returns the first position that changed, or -1 if there is no such prefix.
    """
    for position in range(depth, -1, -1):
        slot = next_slot[slot_class[prefix[position]]]
        if slot + len(prefix) - position < len(slot_class):
            for later in range(position, len(prefix)):
                prefix[later] = slot + later - position
            return position
    return -1


@kernel
def _test_last(
    seats: np.ndarray,
    first: int,
    low: np.ndarray,
    high: np.ndarray,
    fits: np.ndarray,
    passed: np.ndarray,
) -> bool:
    """Set the bit of each class from `first` on that brings `seats` within the quotas."""
    # Unsigned indices spare the check for negative ones, which would block vectorization.
    start, stop = np.uint64(first >> 6), np.uint64(len(passed))
    for word in range(start, stop):
        passed[word] = ~np.uint64(0)
    for g in range(len(low)):
        outside = (low[g] <= seats[g]) & (seats[g] <= high[g])
        inside = (low[g] <= seats[g] + 1) & (seats[g] < high[g])
        choice = outside + 2 * inside
        if choice != 3 or g == 0:  # the first group also clears the bits past the last class
            for word in range(start, stop):
                passed[word] &= fits[g, choice, word]
    passed[start] &= ~np.uint64(0) << np.uint64(first & 63)
    found = np.uint64(0)
    for word in range(start, stop):
        found |= passed[word]
    return bool(found != 0)


@kernel
def skip_prefixes(layout: Layout, prefix: np.ndarray, count: int) -> bool:
    """Move `count` prefixes on. False if the walk ends first."""
    slot_class, next_slot = layout.slot_class, layout.next_slot
    last = len(prefix) - 1
    while count > 0:
        c = slot_class[prefix[last]]
        leap = min(count, len(next_slot) - 2 - c)  # the last entry alone can move this far
        if leap > 0:
            prefix[last] = next_slot[c + leap - 1]
        elif _advance(prefix, last, slot_class, next_slot) < 0:
            return False
        count -= max(leap, 1)
    return True


@kernel
def first_feasible(layout: Layout, prefix: np.ndarray, count: int) -> int:
    """Test every multiset of `count` prefixes, unpruned.

    Returns the last class of the first feasible one and leaves `prefix` there, or returns -1.
    """
    slot_class, next_slot, member, low, high, fits = layout
    depth = len(prefix)
    sums = np.zeros((depth + 1, len(low)), np.int64)
    seats = sums[depth]
    passed = np.empty(fits.shape[2], np.uint64)
    changed = 0
    for _ in range(count):
        for position in range(changed, depth):
            c = slot_class[prefix[position]]
            for g in range(len(low)):
                sums[position + 1, g] = sums[position, g] + member[c, g]
        first = slot_class[prefix[depth - 1] + 1] if depth else 0
        if _test_last(seats, first, low, high, fits, passed):
            for c in range(first, len(member)):
                if passed[c >> 6] >> np.uint64(c & 63) & np.uint64(1):
                    return c
        changed = _advance(prefix, depth - 1, slot_class, next_slot)
        if changed < 0:
            break
    return -1


@kernel
def list_feasible(
    layout: Layout, supply: np.ndarray, prefix: np.ndarray, count: int, out: np.ndarray, room: int
) -> tuple[int, bool]:
    """Write the feasible multisets of up to `count` prefixes to `out`, skipping hopeless ones.

    `supply[c, g]` counts the slots of group g from class c on. Stops once `room` rows are written,
    so `out` needs C more. Returns the rows written and whether `prefix` has more to give.
    """
    slot_class, next_slot, member, low, high, fits = layout
    depth = len(prefix)
    sums = np.zeros((depth + 1, len(low)), np.int64)
    seats = sums[depth]
    passed = np.empty(fits.shape[2], np.uint64)
    chosen = np.empty(depth, np.int32)
    changed = written = 0
    for _ in range(count):
        hopeless = depth
        for position in range(changed, depth):
            c = chosen[position] = slot_class[prefix[position]]
            left = depth - position
            owed = width = broken = 0
            for g in range(len(low)):
                held = sums[position + 1, g] = sums[position, g] + member[c, g]
                broken |= (held > high[g]) | (held + min(left, supply[c, g]) < low[g])
                owed += max(0, low[g] - held)
                width += member[c, g]
            if broken or owed > left * width:  # no later class is in more groups than c
                hopeless = position
                break
        first = slot_class[prefix[depth - 1] + 1] if depth else 0
        if hopeless == depth and _test_last(seats, first, low, high, fits, passed):
            for c in range(first, len(member)):
                if passed[c >> 6] >> np.uint64(c & 63) & np.uint64(1):
                    for position in range(depth):
                        out[written, position] = chosen[position]
                    out[written, depth] = c
                    written += 1
        changed = _advance(prefix, min(hopeless, depth - 1), slot_class, next_slot)
        if changed < 0 or written >= room:
            break
    return written, changed >= 0
