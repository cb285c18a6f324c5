"""The kernel's one function, as LLVM's code: step after step, each with Newton's iterations.

    kernel(directory, table, grounds, start, end, iterations, before, rows, history, lanes) -> sample reached

It steps from sample `start` to `end`, or until some lane does not converge. Those lanes are then STUCK, and
`before` is the table of `rows` rows as it was one sample earlier. `grounds` has the address of each lane's
record. `history` has shape (samples, responses, `lanes`), and with no lanes none is kept.
"""

from typing import Any

from llvmlite import ir

from study.dynamics import newmark
from study.dynamics.flow import Held, Listed, Rows, Variable, count
from study.dynamics.lanes import DOUBLE, WHOLE, Code, any_lane, where
from study.dynamics.machine_code import ENTRY
from study.dynamics.plan import KNOWN_ROWS, STUCK, Plan

# From this iteration on, a spring that is thrown back and forth restarts from its elastic line.
_GUARD_AFTER = 3


def write_kernel(plan: Plan, size: int, registers: int, *, tailored: bool) -> str:
    """For any plan; or, `tailored`, with this one's lists written out, and then it keeps no history."""
    table, doubles = ir.VectorType(DOUBLE, size).as_pointer(), DOUBLE.as_pointer()
    kinds = [
        WHOLE.as_pointer(),
        table,
        doubles.as_pointer(),
        WHOLE,
        WHOLE,
        WHOLE,
        table,
        WHOLE,
        doubles,
        WHOLE,
    ]
    function = ir.Function(ir.Module(), ir.FunctionType(WHOLE, kinds), ENTRY)
    function.attributes.add("nounwind")
    directory, table, grounds, start, end, iterations, before, rows, history, lanes = function.args
    for pointer in (directory, table, grounds, before, history):
        pointer.add_attribute("noalias")
    builder = ir.IRBuilder(function.append_basic_block())
    code, body = Code(builder, size, registers), builder.append_basic_block()
    builder.branch(body)
    builder.position_at_end(body)

    lists: Any = Plan._make(
        own.tolist() if tailored else Listed.at(code, directory, n, own.shape[1])
        for n, own in enumerate(plan)
    )
    work = Rows(code, table, KNOWN_ROWS)
    records = [builder.load(builder.gep(grounds, [WHOLE(lane)])) for lane in range(code.width)]

    def ground_at(sample: Any) -> Any:
        return code.gathered([builder.load(builder.gep(record, [sample])) for record in records])

    work[STUCK] = 0.0
    newmark.factorise(lists, work)
    earlier = Held(ground_at(start))
    for step in count(code, start, end):
        ground = ground_at(sample := builder.add(step, WHOLE(1)))
        ground_sum, earlier.value = earlier.value + ground, ground
        stuck = _iterate(lists, work, ground_sum, iterations, Rows(code, before), rows)
        newmark.commit(lists, work)
        if not tailored:
            _keep_history(lists, work, history, sample, lanes)
        with builder.if_then(stuck, likely=False):
            builder.ret(sample)
    builder.ret(end)
    return str(function.module)


def _iterate(plan: Any, work: Rows, ground_sum: Any, iterations: Any, before: Rows, rows: Any) -> Any:
    """Returns whether some lane is stuck."""
    code, builder = work.code, work.code.builder
    made, stuck = Variable(code, WHOLE(0)), Variable(code, ir.IntType(1)(0))
    attempt, again, mend, give_up, done = (builder.append_basic_block() for _ in range(5))
    builder.branch(attempt)

    builder.position_at_end(attempt)
    code.settle()
    newmark.solve(plan, work, ground_sum)
    code.settle()
    unbalanced = newmark.try_springs(plan, work)
    builder.cbranch(any_lane(unbalanced), mend, done).set_weights([1, 4])

    builder.position_at_end(mend)
    code.settle()
    guard = builder.uitofp(builder.icmp_signed(">=", made.get(), WHOLE(_GUARD_AFTER)), DOUBLE)
    newmark.move_lines(plan, work, code.gathered([guard] * code.width) > 0.0)
    made.set(builder.add(made.get(), WHOLE(1)))
    builder.cbranch(builder.icmp_signed("<", made.get(), iterations), again, give_up).set_weights([999, 1])

    builder.position_at_end(again)
    code.settle()
    newmark.factorise(plan, work)
    builder.branch(attempt)

    builder.position_at_end(give_up)
    work[STUCK] = where(unbalanced, 1.0, 0.0)
    for row in count(code, 0, rows):
        before[row] = work[row]
    stuck.set(ir.IntType(1)(1))
    builder.branch(done)

    builder.position_at_end(done)
    code.settle()
    return stuck.get()


def _keep_history(plan: Any, work: Rows, history: Any, sample: Any, lanes: Any) -> None:
    code, builder = work.code, work.code.builder
    with builder.if_then(builder.icmp_signed(">", lanes, WHOLE(0))):
        place = Variable(
            code, builder.gep(history, [builder.mul(sample, builder.mul(plan.watched.length, lanes))])
        )
        for value, _ in plan.watched:
            row = builder.bitcast((work + value).start, history.type)
            for lane in count(code, 0, lanes):
                builder.store(builder.load(builder.gep(row, [lane])), builder.gep(place.get(), [lane]))
            place.set(builder.gep(place.get(), [lanes]))
