from collections import Counter

from benchmarks.marking import graded_class, tally


def test_a_simulated_class_is_marked_as_its_slips_were_planted():
    total = sum(map(tally, graded_class(students=400, seed=7)), Counter())
    assert total["found"] >= 0.995 * total["planted"] > 500
    assert total["credited"] >= 0.995 * total["carried"] > 2500
    assert total["invented"] < 0.005 * total["planted"]
    assert total["flawless"] > 75
    assert total["docked"] == 0
