"""Who serves whom on neighbour lists, where no client pays more than its radius.

Each client keeps a chain of the centres that list it, so a swap touches nearby clients alone.
"""

from typing import NamedTuple

import numpy as np

from faircenter.solver.kernels.jit import inlined, kernel


class Service(NamedTuple):
    """Slot k stands for no listed centre.

    lowest[j]: the client's two least costs. loss[slot]: what removing that centre would cost.
    links[node]: a slot and the next node. The last of `heads` starts the chain of free nodes.
    """

    lowest: np.ndarray
    nearest: np.ndarray
    loss: np.ndarray
    heads: np.ndarray
    links: np.ndarray
    link_costs: np.ndarray


@kernel
def _no_service(offsets: np.ndarray, radii: np.ndarray, k: int) -> Service:
    # No k lists hold more than this: their excess over a typical length, plus that length each.
    typical, room = 1 + 2 * offsets[-1] // len(offsets), 0
    for f in range(len(offsets) - 1):
        room += max(0, offsets[f + 1] - offsets[f] - typical)
    room = min(offsets[-1], room + k * typical, k * len(radii))
    lowest, heads = np.empty((len(radii), 2)), np.full(len(radii) + 2, -1, np.int32)
    for j, radius in enumerate(radii):
        lowest[j, 0], lowest[j, 1] = radius, radius
    heads[-2] = 0  # nodes from here on were never used
    nearest, links = np.full(len(radii), k, np.int32), np.empty((room, 2), np.int32)
    return Service(lowest, nearest, np.zeros(k + 1), heads, links, np.empty(room))


@kernel
def serve_from(
    offsets: np.ndarray,
    clients: np.ndarray,
    costs: np.ndarray,
    radii: np.ndarray,
    centers: np.ndarray,
) -> Service:
    service = _no_service(offsets, radii, len(centers))
    for slot, f in enumerate(centers):
        open_center(service, clients, costs, offsets[f], offsets[f + 1], slot)
    # Summed afresh: a heavy client on its way to its centre wipes out the digits of others.
    for slot in range(len(service.loss)):
        service.loss[slot] = 0.0
    for j in range(len(radii)):
        service.loss[service.nearest[j]] += service.lowest[j, 1] - service.lowest[j, 0]
    return service


@inlined
def open_center(
    service: Service, clients: np.ndarray, costs: np.ndarray, first: int, last: int, slot: int
) -> None:
    lowest, nearest, loss, heads, links, link_costs = service
    for entry in range(first, last):
        j, cost, node = np.uint32(clients[entry]), costs[entry], heads[-1]
        if node < 0:
            node, heads[-2] = heads[-2], heads[-2] + 1
        else:
            heads[-1] = links[node, 1]
        links[node, 0], links[node, 1], link_costs[node], heads[j] = slot, heads[j], cost, node
        if cost < lowest[j, 1]:
            loss[nearest[j]] -= lowest[j, 1] - lowest[j, 0]
            nearest[j] = slot if cost < lowest[j, 0] else nearest[j]
            lowest[j, 0], lowest[j, 1] = min(cost, lowest[j, 0]), max(cost, lowest[j, 0])
            loss[nearest[j]] += lowest[j, 1] - lowest[j, 0]


@inlined
def close_center(
    service: Service, clients: np.ndarray, radii: np.ndarray, first: int, last: int, slot: int
) -> None:
    lowest, nearest, loss, heads, links, link_costs = service
    for entry in range(first, last):
        j = np.uint32(clients[entry])
        loss[nearest[j]] -= lowest[j, 1] - lowest[j, 0]
        least, second, served_by = radii[j], radii[j], len(loss) - 1
        previous, node = -1, heads[j]
        while node >= 0:
            following, cost = links[node, 1], link_costs[node]
            if links[node, 0] != slot:
                previous, served_by = node, links[node, 0] if cost < least else served_by
                least, second = min(least, cost), min(second, max(least, cost))
            else:
                if previous < 0:
                    heads[j] = following
                else:
                    links[previous, 1] = following
                links[node, 1], heads[-1] = heads[-1], node
            node = following
        lowest[j, 0], lowest[j, 1], nearest[j] = least, second, served_by
        loss[served_by] += second - least
    loss[slot] = 0.0


@inlined
def judge(
    service: Service,
    clients: np.ndarray,
    costs: np.ndarray,
    first: int,
    last: int,
    back: np.ndarray,
) -> float:
    """What adding a facility saves. `back` gains the part of each centre's loss that it spares."""
    lowest, nearest, gain = service.lowest, service.nearest, 0.0
    for entry in range(np.uintp(first), np.uintp(last)):
        j = np.uint32(clients[entry])
        paid = max(costs[entry], lowest[j, 0])
        gain += paid - costs[entry]
        # Four sums for each centre, or every addition would wait for the one before.
        back[np.uint32(nearest[j]), entry & np.uintp(3)] += lowest[j, 1] - min(paid, lowest[j, 1])
    return gain


@inlined
def net_loss(loss: np.ndarray, back: np.ndarray, slot: int) -> float:
    """What removing a centre costs beside the facility just judged. Clears its row of `back`."""
    at = np.uintp(slot)
    net = loss[at] - ((back[at, 0] + back[at, 1]) + (back[at, 2] + back[at, 3]))
    back[at, 0], back[at, 1], back[at, 2], back[at, 3] = 0.0, 0.0, 0.0, 0.0
    return net


@inlined
def total_paid(lowest: np.ndarray) -> float:
    total = 0.0
    for j in range(len(lowest)):
        total += lowest[j, 0]
    return total
