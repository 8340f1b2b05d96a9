from pyttcn.interpreter.runtime.timer_table import TimerTable


class Timer:
    pass


def test_timers_out_of_scope_are_forgotten_and_the_rest_keep_their_order():
    table, kept = TimerTable(), []
    for key in range(1000):
        table[key] = timer = Timer()
        kept += [timer] * (key % 100 == 0)
    table[995] = timer = Timer()
    table[990] = last = Timer()
    table[0] = kept[0]
    assert table.values() == [*kept, timer, last] and len(table) < 50
    assert (table.get(100), table.get(999), table.get(-1)) == (kept[1], None, None)
