import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest

from fishlab import FishlabWarning, InputError, read_table
from fishlab.tables._read import MOST_BYTES

FISH = [["Tagged", "Age", "Weight (kg)"], [date(2020, 4, 3), 1, 1.234], [date(2020, 5, 6), 2, 856]]


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "fish.xlsx")
        return tmp_path / "fish.xlsx"

    return workbook


def test_a_messy_sheet_gives_the_table_of_a_clean_csv(workbook, tmp_path):
    messy = [
        ["Survey of 2020"],
        [],
        *([None, *row] for row in FISH),
        [],
        [None, "NA", " 3 ", "2,5"],
    ]
    table = read_table(workbook(empty=[], fish=messy))
    clean = "tagged,age,weight_kg\n2020-04-03,1,1.234\n2020-05-06,2,856\n,3,2.5\n"
    (tmp_path / "clean.csv").write_text(clean)
    expected = pd.read_csv(tmp_path / "clean.csv").astype({"tagged": "datetime64[us]"})
    pd.testing.assert_frame_equal(table, expected)
    assert table.attrs["title"] == "Survey of 2020"
    assert table.attrs["headings"]["weight_kg"] == "Weight (kg)"


def test_sheets_are_chosen_by_name_or_position_and_never_silently(workbook):
    path = workbook(notes=[["Read me"]], fish=FISH, catch=[["Age", 1990], [1, 80]])
    assert (
        list(read_table(path, sheet="catch")) == list(read_table(path, sheet=2)) == ["age", "1990"]
    )
    with pytest.warns(FishlabWarning, match="Read the sheet 'fish'.*'catch' and 'notes'"):
        assert len(read_table(path)) == 2
    with pytest.raises(InputError, match="no sheet 'Fish'.*'notes', 'fish' and 'catch'"):
        read_table(path, sheet="Fish")


def test_a_true_number_does_not_settle_a_doubt_about_a_typed_one(workbook):
    with pytest.raises(InputError, match="decimal="):
        read_table(workbook(fish=[["a", "b"], [2.5, "1,234"]]))


def test_a_formula_that_was_never_calculated_is_not_a_silent_gap(workbook):
    with pytest.warns(FishlabWarning, match="formulas with no stored result"):
        assert read_table(workbook(fish=[["a", "b"], [1, "=A2*2"], [2, 4]]))["b"].isna().sum() == 1


def test_the_limit_is_on_the_unpacked_size(workbook):
    path = workbook(fish=FISH)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("padding", bytes(MOST_BYTES))
    assert path.stat().st_size < 1_000_000
    with pytest.raises(InputError, match="100 MB unpacked"):
        read_table(path)


def test_a_far_stray_cell_cannot_exhaust_memory(workbook):
    rows = [["a", "b"], *[[1, 2]] * 500, {16_000: "x"}]
    with pytest.raises(InputError, match="nearly all empty"):
        read_table(workbook(fish=rows))


def test_a_zip_that_is_no_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "fish.xlsx", "w") as archive:
        archive.writestr("readme.txt", "hello")
    with pytest.raises(InputError, match="not an xlsx workbook"):
        read_table(tmp_path / "fish.xlsx")
