import pytest

from benchmarks.figures import over_floor, percentile, table, under
from benchmarks.measures.load import growth


def test_a_percentile_is_by_nearest_rank():
    assert percentile(range(300, 0, -1), 99) == 297
    assert percentile([7], 99) == 7


def test_the_table_shows_a_missed_target_and_a_missed_ratio():
    large = [over_floor("Status", 10, 5, 2), under("Start", 13, 10, "s"), under("Alone", 1.5, 2)]
    small = [over_floor("Status", 9, 5, 2), under("Start", 10, 10, "s")]

    _header, _rule, status, start, alone = table({1000: large, 100: small}).splitlines()

    assert status.endswith("| met | 9 ms (1.8 times a floor of 5.00) | 1.11, met |")
    assert start == "| Start | 13 s | under 10 s | **MISSED** | 10 s | 1.30, **MISSED** |"
    assert alone == "| Alone | 1.50 ms | under 2 ms | met |  |  |"


@pytest.mark.parametrize(
    ("depths", "steady"),
    [([0] * 20 + [90] + [0] * 20, True), ([50] * 40, True), (list(range(40)), False)],
)
def test_a_queue_grows_only_if_it_ends_deeper_than_it_began(depths, steady):
    assert growth("Rows due", depths, rate=5).met is steady
