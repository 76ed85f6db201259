from PyQt5.QtWidgets import QMessageBox, QPushButton


def test_a_folder_gives_a_subject_a_file_and_a_workbook_is_not_lost(user, tmp_path):
    (study := tmp_path / "study").mkdir()
    for name in ("a.edf", "b.edf"):
        (study / name).write_bytes(b"\0" * 9)
    (out := tmp_path / "group.xlsx").write_bytes(b"last week's")
    user.command("batch")
    dialog = user.front
    [add] = [each for each in dialog.findChildren(QPushButton) if each.text() == "Add a folder…"]
    with user.answering(study):
        user.click(add)
    assert dialog.values()["paths"].splitlines() == [str(study / "a.edf"), str(study / "b.edf")]
    dialog.fields["out"].setText(str(out))
    with user.answering(QMessageBox.No):
        user.click(dialog.ok)
    assert dialog.task is None and "Replace it?" in user.asked[-1]
    with user.answering(QMessageBox.Yes):
        user.click(dialog.ok)
    if dialog.task:
        dialog.task.wait()
    assert "Every recording failed" in dialog.problem.text()
    assert out.read_bytes() == b"last week's"
