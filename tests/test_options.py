from corpusdb_cli.options import texts


def test_a_text_that_names_a_file_brings_a_warning(cli, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.txt").write_text("ka")
    for text in ("other.txt", "好" * 5000, "."):
        assert (texts(text, None), capsys.readouterr().err) == ([text], "")
    assert texts("in.txt", None) == ["in.txt"]
    assert "--input in.txt" in capsys.readouterr().err
    assert "--input in.txt" in cli("tibetan", "parse", "in.txt").err
