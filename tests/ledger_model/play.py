"""One book from its first coupon to its close, decided by a seed."""

from functools import partial

from tests.ledger_model import invariants, life, user
from tests.ledger_model.office import Office

STEPS = 25


def _bank_works(o):
    if o.bank.is_quiet:
        return False
    o.note("the bank works")
    o.bank.work(o.today)
    return True


def _bank_repeats(o):
    if o.bank.files:
        o.note("the bank runs the file again")
        o.bank.repeat_last_file(o.today)
    return o.bank.files


def _other_business(o):
    o.bank.do_other_business(o.today)
    return True


# Each gives a false value where it has nothing to act on.
_WEIGHTS = {
    user.export: 16,
    _bank_works: 20,
    user.pay_without_file: 2,
    user.pay_and_forget: 3,
    user.load_statement: 8,
    user.load_everything: 3,
    user.settle_lines: 3,
    user.mark_truly: 7,
    user.mark_falsely: 3,
    user.take_back_marks: 3,
    user.take_back_match: 1,
    user.free: 12,
    user.hold: 1,
    user.settle_overpayment: 10,
    user.enter_both_ways: 2,
    user.close_period: 4,
    user.reopen_period: 1,
    user.back_up: 1,
    user.restore: 4,
    user.reopen: 0.5,
    user.load_strangers_statement: 0.3,
    life.approve: 10,
    life.approve_again: 0.5,
    life.correct_list: 3,
    life.correct_rate: 2,
    life.late_tender: 2,
    life.fund: 4,
    life.pay_late: 7,
    life.claim: 7,
    life.cancel: 2,
    life.void: 1,
    _bank_repeats: 1,
    _other_business: 1.5,
}


def _step(o, action):
    if done := action(o):
        invariants.after_every_step(o)
    return done


def _live(o):
    dates = [partial(life.coupon_falls_due, number=1)]
    dates += [life.put_falls_due] * (o.role != "depository" and o.chance(0.4))
    dates += [partial(life.coupon_falls_due, number=2)]
    dates += [life.demand_falls_due] * (o.role != "depository" and o.chance(0.4))
    dates += [partial(life.coupon_falls_due, number=3)]
    for falls_due in dates:
        falls_due(o)
        user.meet_short_money(o)
        invariants.after_every_step(o)
        if o.chance(0.5):
            user.back_up(o)
        for _step_number in range(STEPS // len(dates)):
            o.wait(o.pick((0, 0, 1)))
            while not _step(o, o.random.choices(list(_WEIGHTS), list(_WEIGHTS.values()))[0]):
                pass
        # A missed purchase is cured before maturity, which would repay the same bonds.
        if falls_due is dates[-2]:
            for debt in list(o.due.debts.values()):
                if not debt.is_coupon:
                    _cure(o, debt)


def _cure(o, debt):
    for _round in range(4):
        if not life.still_late(o, debt) or life.pay_late(o, debt):
            return
        _catch_up(o)
        user.export(o, surely=True)
    raise AssertionError(f"{debt.key} cannot be paid")


def _catch_up(o):
    while not o.bank.is_quiet:
        o.bank.work(o.today, trouble=0)
    while life.approve(o):
        pass
    o.wait(1)
    user.load_everything(o)
    user.assign_the_rest(o)
    if not all(o.told.marks.values()):
        invariants.mistakes_show(o)
    for number in [number for number, true in o.told.marks.items() if not true]:
        user.take_back_marks(o, number)
    user.mark_refusals(o)
    user.free(o, everyone=True)


def _close(o):
    o.note("closing")
    for _round in range(8):
        _catch_up(o)
        invariants.after_every_step(o)
        busy = [life.pay_late(o, debt) for debt in o.due.debts.values() if life.still_late(o, debt)]
        busy += [life.fund(o, debt) for debt in o.due.debts.values()]
        busy.append(life.approve(o))  # a return can bring a change of dates back into view
        while user.settle_overpayment(o, ("refund by hand", "refund", "write off")):
            busy.append(True)
        if not (user.export(o, surely=True) or any(busy) or user.free(o, everyone=True)):
            break
    invariants.all_is_closed(o)


def play(seed, folder):
    o = Office(seed, folder)
    try:
        _live(o)
        _close(o)
    except Exception as error:
        error.add_note("\n".join([f"Book {seed}, {o.role}:", *o.log]))
        raise
    finally:
        o.desk.close()
