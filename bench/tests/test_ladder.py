import pytest

from harness import ladder


def search(gap_at):
    gaps = {}
    while (rung := ladder.next_rung(gaps)) is not None:
        assert rung not in gaps
        gap = gap_at(rung)
        gaps[rung] = None if gap is None else gap / 1e-10
    return gaps


@pytest.mark.parametrize("loosest", range(ladder.LAST_RUNG + 1))
@pytest.mark.parametrize("gap_until_then", [1e-1, 2e-10, float("inf")])
def test_finds_the_loosest_tolerance_that_reaches_the_gap(loosest, gap_until_then):
    gaps = search(lambda rung: 1e-12 if rung >= loosest else gap_until_then)
    assert ladder.deciding_rung(gaps) == loosest


def test_a_cut_off_does_not_hide_a_looser_tolerance_that_succeeds():
    gaps = search(lambda rung: {6: 1e-6, 7: 1e-8, 8: 1e-11}.get(rung))
    assert ladder.deciding_rung(gaps) == 8


def test_a_peer_far_from_the_gap_is_cut_off_once():
    gaps = search(lambda rung: 1e-1 if rung <= 6 else None)
    assert list(gaps.values()).count(None) == 1


def test_a_stalled_peer_is_soon_given_up():
    gaps = search(lambda _: 1e-9)
    assert ladder.deciding_rung(gaps) is None
    assert ladder.LAST_RUNG in gaps
    assert len(gaps) <= 8


def test_a_stride_of_one_tries_only_neighbours():
    assert ladder.next_rung({9: 1e5, 10: 1e5}, longest_stride=1) == 11
    assert ladder.next_rung({9: 0}, longest_stride=1) == 8
    assert ladder.next_rung({9: 0, 8: 1e5}, longest_stride=1) is None
