from hubopt.runner.saving import is_saved, save


def test_a_new_run_removes_the_old_runs_files_and_none_of_the_users(tmp_path):
    save(tmp_path, "old", {"both": b"1", "stale": b"2", "edited": b"3"})
    (tmp_path / "edited").write_text("by hand")
    (tmp_path / "notes").write_text("mine")
    save(tmp_path, "new", {"both": b"4"})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["both", "edited", "notes", "run.json"]
    assert is_saved(tmp_path, "new")
    assert not is_saved(tmp_path, "old")


def test_a_receipt_has_no_say_outside_its_folder(tmp_path):
    save(tmp_path / "run", "old", {"../neighbour": b"1"})
    save(tmp_path / "run", "new", {})
    assert (tmp_path / "neighbour").exists()
