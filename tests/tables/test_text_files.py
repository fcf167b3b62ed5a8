import numpy as np
import pandas as pd
import pytest

from fishlab import FishlabWarning, InputError, growth, read_table
from fishlab.tables._read import MOST_BYTES

HEADER = ["Lake", "Tagged", "Age", "Länge (cm)", "Weight g"]
ROWS = [
    ["Mjösa east", "2020-04-03", "3", "25.4", "1820.5"],
    ["Vättern", "2020-04-15", "5", "", "12450"],
    ["Vättern", "2021-01-09", "12", "41.25", "96"],
]
EXPECTED = pd.DataFrame(
    {
        "lake": ["Mjösa east", "Vättern", "Vättern"],
        "tagged": pd.Series(["2020-04-03", "2020-04-15", "2021-01-09"], dtype="datetime64[us]"),
        "age": [3, 5, 12],
        "länge_cm": [25.4, np.nan, 41.25],
        "weight_g": [1820.5, 12450, 96],
    }
)


def written(separator=",", changes=None, end="\n"):
    rows = [[(changes or {}).get(cell, cell) for cell in row] for row in [HEADER, *ROWS]]
    return "".join(separator.join(row) + end for row in rows)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "fish.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **options)

    return read


def dates(*texts):
    return dict(zip([row[1] for row in ROWS], texts))


COMMAS = {"25.4": "25,4", "41.25": "41,25", "1820.5": "1820,5"}
QUOTED = {cell: f'"{cell}"' for cell in ["Mjösa east", "Länge (cm)", "Weight g"]}
SAME_TABLE = {
    **{
        name: written().encode(name)
        for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]
    },
    "tabs in UTF-16": written("\t", end="\r\n").encode("utf-16"),
    "old Mac line ends": written(end="\r"),
    "doubled line ends": written(end="\r\r\n"),
    "no last line end": written().rstrip(),
    "semicolons and decimal commas": written(";", COMMAS),
    "points for thousands": written(";", COMMAS | {"1820.5": "1.820,5", "12450": "12.450"}),
    "spaces for thousands": written(";", COMMAS | {"1820.5": "1\u00a0820,5", "12450": "12 450"}),
    "commas for thousands": written(",", {"1820.5": '"1,820.5"', "12450": '"12,450"'}),
    "quoted decimal commas": written(",", {old: f'"{new}"' for old, new in COMMAS.items()}),
    "a mix of decimal marks": written("\t", {"25.4": "25,4"}),
    "lined up with spaces": written("   ", QUOTED | {"": "NA"}, end=" \n "),
    "lined up, with spaces in names": "Trout of 2020\n" + written("  ", {"": "NA"}),
    "spaces and decimal commas": written(" ", QUOTED | COMMAS | {"": "-"}),
    "declared separator": "sep=|\n" + written("|"),
    "stray spaces": written(" , ", end="\u00a0\n"),
    "a title": "Trout survey, spring 2020\n\n" + written(),
    "a padded title": "Survey;;;;\nBoat:;Vega;;;\nYear:;2020;;;\n;;;;\n" + written(";"),
    "comments": "# fish, by lake, tagged, aged, weighed\n" + written(),
    "empty rows and columns": "\n"
    + "".join(f",{r},,\n,,,\n\n" for r in written(",,").splitlines()),
    "a row of units": written(",", {"Länge (cm)": "Länge", "Weight g": "Weight g\n,,,cm,(g)"}),
    "day first": written(",", dates("03/04/2020", "15/04/2020", "9/1/2021")),
    "month first": written(",", dates("4/3/2020", "4/15/2020", "01/09/2021 0:00")),
    "month names": written(",", dates("3-Apr-2020", '"April 15, 2020"', "9 Jan 2021")),
    **{
        f"missing as {word}": written(",", {"": word})
        for word in ["NA", "n/a", "NaN", "-", ".", "?", "#N/A", "nd", "None"]
    },
}


@pytest.mark.parametrize("name", SAME_TABLE)
def test_a_file_as_people_save_it_gives_the_clean_table(read, name):
    pd.testing.assert_frame_equal(read(SAME_TABLE[name]), EXPECTED)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (written() + "Total,,,,14366.5\n\nSource: a logbook\n", "Left out line"),
        (
            written().replace("\nVättern,2021", f"\n{','.join(HEADER)}\nVättern,2021"),
            "line 4.*repeated",
        ),
        (written(",", {"12": "12+"}), r"'12\+' \(line 4, age\) is a plus group"),
        (written(",", {"25.4": "25.4 cm", "41.25": "41.25cm"}), "ends in 'cm'"),
        (written(",", dates("3.4.20", "15.4.20", "9.1.21")), "two digits"),
    ],
)
def test_so_does_one_that_needs_a_judgement_but_with_a_warning(read, content, message):
    with pytest.warns(FishlabWarning, match=message) as caught:
        table = read(content)
    pd.testing.assert_frame_equal(table, EXPECTED)
    assert table.attrs["notes"] == tuple(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("content", "message", "option", "value"),
    [
        ("a;b\n1;1,234\n", "'1,234' .line 2, b. could be 1234 or 1.234", {"decimal": ","}, 1.234),
        ('a,b\n1,"1,234"\n', "Give decimal=", {"decimal": "."}, 1234),
        ("a;b\n1;1.234\n", "Give decimal=", {"decimal": ","}, 1234),
        ("a\tb\n1\t1.234\n2\t856\n", "Give decimal=", {"decimal": "."}, 1.234),
        ("a;b;c\n1,5;1,234;2.5\n", "Give decimal=", {"decimal": "."}, 1234),
        ("a,b\n1,03/04/2020\n", "4 March.*dayfirst=", {"dayfirst": True}, pd.Timestamp(2020, 4, 3)),
    ],
)
@pytest.mark.filterwarnings("ignore:a is mostly numbers")
def test_a_true_ambiguity_names_the_option_that_settles_it(read, content, message, option, value):
    with pytest.raises(InputError, match=f"fish.csv: .*{message}"):
        read(content)
    assert read(content, **option)["b"][0] == value


def test_another_column_can_settle_it(read):
    assert read("a;b\n1,5;1,234\n")["b"][0] == 1.234
    assert read("a;b\n1,5;1.234\n")["b"][0] == 1234
    assert read("a,b\n1,1.234\n")["b"][0] == 1.234
    assert read("out,back\n04/13/2020,05/06/2020\n")["back"][0] == pd.Timestamp(2020, 5, 6)


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("Długość ryby", "cp1250"),
        ("Окунь речной", "cp1251"),
        ("Μήκος ψαριού", "cp1253"),
        ("Ørret", "cp1252"),
    ],
)
@pytest.mark.filterwarnings("ignore:The file does not say")
def test_windows_code_pages(read, word, encoding):
    assert read(f"name,n\n{word},1\n".encode(encoding))["name"][0] == word


def test_a_code_page_in_doubt_is_named(read):
    content = "name,n\nřeka,1\n".encode("cp1250")
    with pytest.warns(FishlabWarning, match="'øeka'.*encoding=.*cp1250"):
        read(content)
    assert read(content, encoding="cp1250")["name"][0] == "řeka"


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("Fork length\n12,5\n13\n14,5\n", ["fork_length"]),
        ("year,0,1,2,3+\n1990,5,4,3,2\n1991,6,5,4,3\n", ["year", "0", "1", "2", "3_plus"]),
        ("Catch at age\n,1,2\n1990,5,4\n1991,6,5\n", ["column_1", "1", "2"]),
        ("Length;13,6;14.8\n50;1;2\n", ["length", "13.6", "14.8"]),
        ("% mature,Tag #,  F/Z \n1,2,3\n", ["percent_mature", "tag_number", "f_z"]),
        ("species,lake\nbrown trout,Mjösa\n", ["species", "lake"]),
    ],
)
def test_headings_have_one_spelling(read, content, columns):
    assert list(read(content).columns) == columns


def test_a_table_with_no_header_loses_no_row(read):
    with pytest.warns(FishlabWarning, match="No header"):
        assert read("1 25\n2 36\n").to_numpy().tolist() == [[1, 25], [2, 36]]
    assert list(read("1,2\n3,4\n", header=1).columns) == ["1", "2"]


def test_a_first_row_of_words_is_not_quietly_taken_for_the_header(read):
    assert read("tag,length\nA1,unknown\nA2,25\n").shape == (2, 2)
    content = "tag,length\nA1,lost\nA2,25\nA3,31\n"
    with pytest.warns(FishlabWarning, match="line 2 as the header.*header=1"):
        read(content)
    assert read(content, header=1, missing="lost").shape == (3, 2)


def test_repeated_headings_lose_no_column(read):
    with pytest.warns(FishlabWarning, match="Two columns"):
        assert read("Age,age\n1,2\n").iloc[0].to_dict() == {"age": 1, "age_2": 2}


def test_text_among_numbers_is_kept_and_then_refused_by_an_estimator(read):
    content = "age,length\n1,lost\n2,36\n3,42\n4,47\n"
    with pytest.warns(FishlabWarning, match=r"'lost' \(line 2, length\).*missing="):
        table = read(content)
    with pytest.raises(InputError, match="row 0 is 'lost'"):
        growth.fit_von_bertalanffy(table["age"], table["length"])
    assert read(content, missing=["lost"])["length"].isna().tolist() == [True, False, False, False]


def test_a_code_for_missing_is_pointed_out(read):
    with pytest.warns(FishlabWarning, match=r"missing=\[-999\]"):
        read("a,b\n1,-999\n2,5\n")
    assert np.isnan(read("a,b\n1,-999.0\n2,5\n", missing=[-999])["b"][0])


def test_labels_that_look_like_numbers_keep_every_digit(read):
    table = read("tag,n,age,ok\n007,90000000000000001,0+,TRUE\n010,90000000000000002,1+,false\n")
    assert table.iloc[0].tolist() == ["007", "90000000000000001", 0, True]


def test_dates_that_lost_their_format(read):
    with pytest.warns(FishlabWarning, match="Excel's dates"):
        assert read("date,n\n43831,1\n")["date"][0] == pd.Timestamp(2020, 1, 1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "nothing in it"),
        ("age,length\n", "no data follow"),
        ("age,length\n1,25\n2,36,5\n3,42\n", "Line 3 has more cells than the header"),
        ("age,length\n" + "1,25\n" * 300 + "1,2,3,4,5,6,7,8\n", "Line 302 has more cells"),
        ("a b c\n1 2 3\n4 6\n7 8 9\n", "Line 3 has fewer cells"),
        ('age,note\n1,"open\n2,shut\n', "quotation mark on line 2"),
        ("name\nÅsnen Mjösa Vättern Ö\n".encode() + b"\xe9\n", "Line 3 cannot be read as utf-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\1", "not a text file"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (b"PK\x03\x04", "not an xlsx"),
        ("a," * 1000 + "\n1,2" * 5000, "nearly all empty"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_file_that_cannot_be_read_says_why(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    "option",
    [
        {"sheet": 0},
        {"decimal": ";"},
        {"dayfirst": "yes"},
        {"encoding": "x"},
        {"header": -1},
        {"header": 9},
    ],
    ids=str,
)
def test_a_bad_option_is_named(read, option):
    with pytest.raises(InputError, match=next(iter(option))):
        read("a,b\n1,2\n", **option)


def test_a_missing_or_oversized_file_is_refused_unread(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_table(tmp_path / "fish.csv")
    with (tmp_path / "fish.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(InputError, match="the limit is 100 MB"):
        read_table(tmp_path / "fish.csv")
