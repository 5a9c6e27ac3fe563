"""A folder is probed for writing without a trace, and without `tempfile`, which can hang on Windows."""

import pytest

from core.saving import check_writable


def test_a_writable_folder_is_left_as_it_was(tmp_path):
    check_writable(tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_folder_that_takes_no_file_is_refused(tmp_path):
    (tmp_path / "file").touch()
    for folder in tmp_path / "absent", tmp_path / "file":
        with pytest.raises(OSError, match=folder.name):
            check_writable(folder)
