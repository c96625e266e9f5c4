from harness import results
from harness.report import Report, Table, speed_up

PAGE = "<!-- losses -->\n<!-- end of losses -->\n<!-- main -->\nold\n<!-- end of main -->\n"


def result(conditions, failures=None, **our_seconds):
    rows = [[name, speed_up(seconds, 2)] for name, seconds in our_seconds.items()]
    contenders = [[name, "a peer"] for name in our_seconds]
    report = Report(Table(["Case", "Times faster"], rows), contenders, failures=failures or {})
    return results.result_of("Title", report, conditions)


def test_a_partial_run_keeps_the_other_cases_with_their_own_conditions(tmp_path):
    store = tmp_path / "results.json"
    results.record("main", result("Monday", a=1, b=1, c=1), whole=True, store=store)
    results.record("main", result("Friday", {"c": "no"}, b=4), whole=False, store=store)
    page, others = results.pages(results.load(store), PAGE)
    assert "For a: Monday.\n\nFor b, c: Friday." in page
    assert "| a | 2.00 |\n| b | 0.500 (a loss) |\n\nThe run of c failed: no\n" in page
    assert '- Under "Title" it loses on b.\n' in page
    assert "a peer" not in page
    assert others.count("a peer") == 2
    assert "2.00" not in others


def test_a_whole_run_drops_the_cases_that_it_lacks(tmp_path):
    store = tmp_path / "results.json"
    results.record("side", result("Monday", a=1, b=1), whole=True, store=store)
    stored = results.record("side", result("Friday", b=1), whole=True, store=store)
    assert list(stored["side"].ratios()) == [("b", "2.00")]
    assert "## Title\n\nFriday.\n\n| Case" in results.pages(stored, PAGE)[1]
