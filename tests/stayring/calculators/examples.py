"""A calculator's example, as each way in takes it."""

from casefile.fields import FieldType
from casefile.values import parse_value
from stayring.calculators.declaring import Input
from stayring.calculators.rows import read_rows


def as_json(calculator):
    tables = {
        table.name: read_rows(table.example.encode(), name="example", table=table).rows
        for table in calculator.tables
        if table.example
    }
    return calculator.example | tables


def as_arguments(calculator, folder):
    arguments = [calculator.name]
    for each in (each for each in calculator.inputs if each.example):
        if not isinstance(each, Input):
            file = folder / f"{each.name}.csv"
            file.write_text(each.example, encoding="utf-8")
            arguments += filter(None, [each.flag, str(file)])
        elif each.field.type is FieldType.BOOLEAN:
            is_on = parse_value(each.field, each.example)
            arguments.append(each.flag if is_on else f"--no-{each.flag[2:]}")
        else:
            arguments += [each.flag, each.example]
    return arguments
