"""A synthetic parts list, ways to save it, and short cuts to importing it."""

import csv
import io

from csis_tui.files.importing import ImportChoices, preview, read_source

HEADER = ["NSN", "Noun", "Demand Rate", "QPA", "On Hand", "Repair time (days)", "NRTS", "Cost"]
ROWS = [
    ["5895000395486", "Indicator", 0.0067, 1, 1, 2, 0, 1234.5],
    ["0660004098966", "Générateur, 28 V", 0.00023, 2, 1200, 0.5, 0.12, 85],
]
KEYS = ("id", "name", "demand_rate", "qpa", "stock", "repair_days", "nrts", "cost")
PARTS = tuple(dict(zip(KEYS, row, strict=True)) for row in ROWS)


def as_csv(rows, delimiter=","):
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return output.getvalue()


def as_xlsx(sheets, formats=None):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, code in (formats or {}).items():
            sheet[cell].number_format = code
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def as_xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell == "#N/A":
                    sheet.row(number).set_cell_error(column, "#N/A!")
                else:
                    sheet.write(number, column, cell)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def as_ods(sheets, repeats=1):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow(numberrowsrepeated=repeats)
            for cell in row:
                if isinstance(cell, str):
                    formula = {"formula": "of:=NA()"} if cell == "#N/A" else {}
                    element = table.TableCell(valuetype="string", **formula)
                else:
                    element = table.TableCell(valuetype="float", value=cell)
                element.addElement(text.P(text=str(cell)))
                line.addElement(element)
            line.addElement(table.TableCell(numbercolumnsrepeated=16_000))
            sheet.addElement(line)
        padding = table.TableRow(numberrowsrepeated=1_000_000)
        padding.addElement(table.TableCell())
        sheet.addElement(padding)
        book.spreadsheet.addElement(sheet)
    output = io.BytesIO()
    book.write(output)
    return output.getvalue()


WORKBOOKS = (as_xlsx, as_xls, as_ods)
CLEAN = as_csv([HEADER, *ROWS])


def source_of(folder, content, name="parts.txt"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_source(path)


def preview_of(folder, content, into=None, **choices):
    return preview(source_of(folder, content), ImportChoices(**choices), into)


def imported(folder, content, into=None, **choices):
    found = preview_of(folder, content, into, **choices)
    assert not found.problems
    (data,) = found.data_sets
    return data


def problem_of(folder, content, into=None, **choices):
    found = preview_of(folder, content, into, **choices)
    assert not found.data_sets
    return " ".join(found.problems)
