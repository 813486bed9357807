"""Workbooks other than xlsx, written by hand from their formats."""

import io
import zipfile

import pytest

from tests.core.importing.histories import FLEET, ROWS, history

TABLE = [
    ("Unit", "Age", "Event"),
    *((name, age, "Failure" if failed else "End") for name, age, failed in ROWS),
]
_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def ods(rows, more=""):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {_SPACES}><office:body><office:spreadsheet>"
            f'<table:table table:name="Log">{body}{more}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return packed.getvalue()


def repeated(rows, columns, content=""):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}" {content}/></table:table-row>'
    )


def test_ods_with_the_empty_rows_that_fill_its_sheet(read):
    assert history(read(ods(TABLE, repeated(1_048_000, 1024)))) == FLEET


@pytest.mark.parametrize("columns", [90, 1000])
def test_ods_that_repeats_one_value_past_the_limits(refusal, columns):
    filled = repeated(1_000_000, columns, 'office:value-type="float" office:value="1"')
    assert "too large" in refusal(ods(TABLE, filled))


def test_the_xml_of_excel_2003(read):
    def cell(value):
        return (
            f'<Cell><Data ss:Type="{"String" if isinstance(value, str) else "Number"}">{value}</Data></Cell>'
        )

    rows = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in TABLE)
    sheet = f'<Worksheet ss:Name="Log"><Table>{rows}</Table></Worksheet>'
    book = f'<?xml version="1.0"?><Workbook>{sheet}</Workbook>'
    assert history(read(book)) == FLEET
