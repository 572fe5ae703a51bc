from hubopt.cli.console import say, wrapped

SENTENCE = "Stoke-on-Trent collects 7,216 pallets and holds 4,000."


def test_sentences_break_between_words_while_paths_stay_whole():
    path = "Report: results/a long folder name/report.html"
    assert wrapped(f"{SENTENCE}\n{path}", 26).splitlines() == [
        "Stoke-on-Trent collects",
        "  7,216 pallets and holds",
        "  4,000.",
        path,
    ]


def test_a_pipe_gets_each_message_on_one_line(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    say(SENTENCE)
    assert capsys.readouterr().out == SENTENCE + "\n"
