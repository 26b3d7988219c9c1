from tabular.faults import Fault
from tabular.grouping import describe_faults, describe_rows, group_faults


def test_one_mistake_in_many_rows_is_one_message():
    faults = [
        Fault(problem="Bad.", remedy="Mend it.", file="a.csv", row=row, column="x", value="D")
        for row in range(2, 1002)
    ]
    assert describe_faults(faults) == ['a.csv, rows 2–1001, column "x", value "D": Bad. Mend it.']


def test_groups_come_in_the_order_of_their_rows():
    faults = [Fault(problem="B", row=9), Fault(problem="A", row=3), Fault(problem="File")]
    assert [group.problem for group in group_faults(faults)] == ["File", "A", "B"]


def test_scattered_rows_are_cut_short():
    assert describe_rows(range(2, 42, 2)) == "rows 2, 4, 6, 8, 10, 12, 14, 16 and 12 more"


def test_a_value_cannot_break_the_line_or_flood_it():
    (message,) = describe_faults([Fault(problem="Bad.", value="a\n\x1b[2J" + "b" * 5000)])
    assert message.isprintable()
    assert len(message) < 100
