import pytest

from permbees.core.files import atomic_file


def test_a_failed_write_leaves_the_old_file_and_nothing_else(write):
    path = write("result.json", "old")

    def fail_halfway():
        with atomic_file(path) as file:
            file.write(b"half")
            raise OSError("disk full")

    with pytest.raises(OSError, match="disk full"):
        fail_halfway()
    assert [(each.name, each.read_text()) for each in path.parent.iterdir()] == [(path.name, "old")]
