import pytest


@pytest.fixture
def folder(write, tmp_path):
    def write_tables(tables):
        (tmp_path / "shop").mkdir(exist_ok=True)
        for name, text in tables.items():
            write(f"shop/{name}.csv", text)
        return tmp_path / "shop"

    return write_tables
