import pytest

from fishlab import InputError, datasets


@pytest.mark.parametrize("name", datasets.catalogue().index)
def test_every_dataset_has_a_source_a_description_and_units(name):
    about, table = datasets.describe(name), datasets.load(name)
    assert about.kind in ("field", "teaching", "simulated")
    assert about.title and about.description and about.source
    assert list(about.columns) == list(table.columns)
    assert all(about.columns.values()) and len(table) > 0


def test_a_table_can_be_changed_without_changing_the_next():
    table = datasets.load("growth_example")
    table["length"] = 0
    assert datasets.load("growth_example")["length"].iloc[0] == 25


@pytest.mark.parametrize("name", ["cisco", "../data/cisco_growth", None])
def test_an_unknown_name_gets_help(name):
    with pytest.raises(InputError, match="catalogue"):
        datasets.load(name)


def test_the_herring_have_the_means_that_ricker_prints():
    means = datasets.load("herring_length_weight").groupby("age").mean()
    assert means["length"].round(3).tolist() == [16.422, 18.640, 19.631, 20.800, 21.567]
    assert means["weight"].round(2).tolist() == [60.33, 98.13, 120.69, 140.29, 162.33]
