from core.examples import loaders


def test_the_export_is_written_but_never_over_a_file(rocof, tmp_path):
    path = tmp_path / "orders.csv"
    assert rocof("example", "--to", path).code == 0
    assert path.read_bytes() == loaders.export()
    path.write_bytes(b"mine")
    assert (rocof("example", "--to", path).code, path.read_bytes()) == (2, b"mine")
