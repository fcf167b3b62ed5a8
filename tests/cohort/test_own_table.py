import pytest

from fishlab import FishlabWarning, cohort, read_table


def test_a_plus_group_is_still_noticed_after_read_table_has_respelled_it(tmp_path):
    (tmp_path / "catch.csv").write_text("Year,1,2,3+\n1990,90,40,20\n1991,80,45,25\n")
    catch = read_table(tmp_path / "catch.csv").set_index("year")
    with pytest.warns(FishlabWarning, match="3_plus was taken as a single age"):
        cohort.vpa(catch, M=0.2, terminal_F=0.4)
