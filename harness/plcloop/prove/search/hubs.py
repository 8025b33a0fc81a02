"""Hubs: latches that read much of a circuit, such as "any relay has failed".

Most rules hold whatever such a latch does, and without it they depend on far less.
"""

from collections.abc import Sequence, Set

from plcloop.prove.circuit import Circuit

MANY, TRIED = 120, 8


def hubs_of(circuit: Circuit, goals: Sequence[int]) -> set[int]:
    """None, unless that halves what some of these goals depend on."""
    if len(circuit.next) <= 2 * MANY:
        return set()
    reads = {node: 1 << place for place, node in enumerate((*circuit.next, *circuit.tests))}
    for node, (a, b) in circuit.gates.items():
        reads[node] = reads.get(a >> 1, 0) | reads.get(b >> 1, 0)
    latches = circuit.cone(goals)[0] & circuit.next.keys()
    hubs = {node for node in latches if reads.get(circuit.next[node] >> 1, 0).bit_count() >= MANY}
    if not hubs:
        return hubs
    forms, some = (with_inputs_for(hubs, circuit), circuit), goals[:: len(goals) // TRIED + 1]
    sizes = ([len(form.cone([goal])[0]) for form in forms] for goal in some)
    return hubs if any(2 * without < whole for without, whole in sizes) else set()


def with_inputs_for(latches: Set[int], circuit: Circuit) -> Circuit:
    twin = circuit.copy()
    twin.next = {node: one for node, one in circuit.next.items() if node not in latches}
    twin.starts_on -= latches
    return twin
