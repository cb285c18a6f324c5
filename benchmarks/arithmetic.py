"""How near the kernel comes to the processor's arithmetic limit.

A copy of the kernel counts the operations on whole registers that it carries out: arithmetic, comparisons and
choices. The limit is the rate of a loop of independent additions and multiplications, on the same registers.
"""

import ctypes
import itertools
import re
from typing import Any
from unittest.mock import patch

from llvmlite import binding as llvm

from benchmarks.common import least_seconds, listed, processor
from benchmarks.kernel import PAIRS, benchmark_bridge
from study.dynamics import kernel, machine_code
from study.dynamics.time_history import time_histories
from study.structure.kinds import assemble

DESIGNS, CHAINS, TURNS = 256, 14, 10**8
SIZE = machine_code.vector_size()
_OPERATION = re.compile(rf"= (f(add|sub|mul|div|neg|cmp)|select|and|or|xor|(tail )?call)\b.*<{SIZE} x ")
_LAST_OF_A_BLOCK = re.compile(r"\s+(br|ret|switch) ")
_engines: list[Any] = []


def _loaded(text: str) -> int:
    """Compiled as it stands, and not kept in the cache."""
    _engines.append(engine := llvm.create_mcjit_compiler(llvm.parse_assembly(text), machine_code.machine()))
    engine.finalize_object()
    return int(engine.get_function_address(machine_code.ENTRY))


def _counting(text: str, counter: ctypes.c_int64) -> str:
    place, lines, operations = f"inttoptr (i64 {ctypes.addressof(counter)} to ptr)", [], 0
    for line in text.splitlines():
        operations += bool(_OPERATION.search(line))
        if operations and _LAST_OF_A_BLOCK.match(line):
            lines.append(f"  %counted{len(lines)} = atomicrmw add ptr {place}, i64 {operations} monotonic")
            operations = 0
        lines.append(line)
    return "\n".join(lines)


def _limit() -> float:
    """Operations in a second. There are enough chains that none waits for its last result."""
    kind, chains = f"<{SIZE} x double>", list(zip(range(CHAINS), itertools.cycle(("fadd", "fmul"))))
    lines = [f"define void @{machine_code.ENTRY}(ptr %data) {{", "start:"]
    lines += [f"%s{n} = load volatile {kind}, ptr %data, align 8" for n in range(CHAINS + 1)]
    lines += ["br label %loop", "loop:", "%turn = phi i64 [0, %start], [%next, %loop]"]
    lines += [f"%a{n} = phi {kind} [%s{n}, %start], [%b{n}, %loop]" for n, _ in chains]
    lines += [f"%b{n} = {operation} {kind} %a{n}, %s{CHAINS}" for n, operation in chains]
    lines += ["%next = add i64 %turn, 1", f"%more = icmp ult i64 %next, {TURNS}"]
    lines += ["br i1 %more, label %loop, label %end", "end:"]
    lines += [f"store volatile {kind} %b{n}, ptr %data, align 8" for n, _ in chains]
    loop = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(_loaded("\n".join([*lines, "ret void", "}"])))
    return CHAINS * TURNS / least_seconds(lambda: loop((ctypes.c_double * SIZE)(*[1.0] * SIZE)))


def main() -> None:
    problem, designs = benchmark_bridge()
    system, motions = (
        assemble(problem.build(designs[:DESIGNS]).models()),
        [n.motion for n in problem.loadings],
    )
    counter, steps = ctypes.c_int64(), DESIGNS * sum(each.steps for each in motions)

    def counting_copy(_: bytes, write: Any) -> int:
        return _loaded(_counting(str(machine_code.optimised(write())), counter))

    with patch.object(machine_code, "address_of", counting_copy):
        time_histories(system, motions)
    kernel._function.cache_clear()
    pairs = [(least_seconds(lambda: time_histories(system, motions)), _limit()) for _ in range(PAIRS)]
    print(processor())
    print(f"a step of {SIZE} analyses takes {SIZE * counter.value / steps:.0f} operations")
    print(f"the limit: {listed((rate / 1e9 for _, rate in pairs), '.1f')} thousand million a second")
    print(f"  or {listed((1e9 * counter.value / steps / rate for _, rate in pairs), '.1f')} ns a step of one")
    print(f"the kernel: {listed((1e9 * seconds / steps for seconds, _ in pairs), '.1f')} ns")
    print(f"  or {listed(counter.value / seconds / rate for seconds, rate in pairs)} of the limit")


if __name__ == "__main__":
    main()
