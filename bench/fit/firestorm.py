"""The fast core of Apple's M1, which LLVM does not model. The figures are those of the instruction tables in OSACA 0.7.

A loop takes as long as its busiest set of ports. The core looks over 600 instructions ahead, so latency is ignored.
"""

import collections
import re

WIDTH = 8  # instructions a cycle
VECTOR = frozenset({"v0", "v1", "v2", "v3"})
HALF_OF_VECTOR = frozenset({"v2", "v3"})
DIVIDER = frozenset({"v3"})
LOAD = frozenset({"load-or-store", "load0", "load1"})
STORE = frozenset({"load-or-store", "store"})
INTEGER = frozenset(f"x{number}" for number in range(6))
PORT_SETS = (VECTOR, HALF_OF_VECTOR, DIVIDER, LOAD, STORE, LOAD | STORE, INTEGER)

Ports = frozenset[str]

# The tables lack zips, tbl and the structure accesses. Those count as the shuffles, loads and stores that they replace.
OPERATIONS: dict[str, tuple[Ports, ...]] = {
    "ldp": (LOAD, LOAD),
    "ldr|ldur|ldrsw|prfm": (LOAD,),
    "ld1r": (LOAD, VECTOR),
    "stp": (STORE, STORE),
    "str|stur": (STORE,),
    "st2": (VECTOR, VECTOR, STORE, STORE),
    "mov": (),  # renamed away
    "fcmla|bsl": (HALF_OF_VECTOR,),
    "fdiv": (DIVIDER,),
    "fsqrt": (DIVIDER, DIVIDER),
    r"f\w+|zip[12]|uzp[12]|trn[12]|rev64|ext|tbl": (VECTOR,),
}


def ports_of(mnemonic: str) -> tuple[Ports, ...]:
    return next((ports for names, ports in OPERATIONS.items() if re.fullmatch(names, mnemonic)), (INTEGER,))


def cycles(loop: list[str]) -> float:
    """Of one iteration, given as lines of assembly."""
    uses: collections.Counter[Ports] = collections.Counter()
    slots = 0
    for mnemonic, count in collections.Counter(line.split()[0] for line in loop).items():
        slots += count * max(1, len(ports_of(mnemonic)))
        for ports in ports_of(mnemonic):
            uses[ports] += count
    busy = (sum(count for ports, count in uses.items() if ports <= some) / len(some) for some in PORT_SETS)
    return max(slots / WIDTH, *busy)
