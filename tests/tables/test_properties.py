from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishlab import InputError, read_table

pytestmark = pytest.mark.filterwarnings("ignore::fishlab.FishlabWarning")
PIECES = [
    *',;\t "\n\n\r+-#é\ufeff\0',
    "1",
    "2.5",
    "1,234",
    "age",
    "NA",
    "cm",
    "1e999",
    "3/4/2020",
    "Total",
]
QUICK = settings(max_examples=100, derandomize=True, deadline=None, database=None)


@QUICK
@given(
    st.binary(max_size=40) | st.lists(st.sampled_from(PIECES)).map(lambda p: "".join(p).encode())
)
def test_any_file_gives_a_table_or_an_input_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(content)
    with suppress(InputError):
        table = read_table(path)
        assert table.size and table.columns.is_unique


@QUICK
@given(
    st.lists(st.tuples(st.integers(0, 99), st.integers(-(10**8), 10**8)), min_size=1, max_size=6),
    st.sampled_from(["\t.", "\t,", ";.", ";,", ",.", " .", " ,"]),
    st.booleans(),
)
def test_numbers_come_back_as_they_were_written(tmp_path_factory, rows, marks, grouped):
    separator, decimal = marks
    swap = str.maketrans(".,", ",." if decimal == "," else ".,")
    style = ",.2f" if grouped and separator != "," else ".2f"
    lines = [f"{age}{separator}{format(cents / 100, style).translate(swap)}" for age, cents in rows]
    path = tmp_path_factory.getbasetemp() / "numbers.txt"
    path.write_text("\n".join([f"age{separator}catch", *lines]))
    assert read_table(path).to_numpy().tolist() == [[age, cents / 100] for age, cents in rows]
