import re


def test_the_manuals_snippets_run(renewals_file, monkeypatch, capsys):
    root = renewals_file.parents[1]
    monkeypatch.chdir(root)
    page = (root / "docs/python.md").read_text(encoding="utf-8")
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page)), {})
    printed = capsys.readouterr().out
    assert "log(price)" in printed
    assert "'Porto'" in printed
