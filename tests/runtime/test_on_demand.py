"""Modules that are imported when one of their names is first used."""

import sys
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pytest


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    (tmp_path / "shelf").mkdir()
    (tmp_path / "shelf" / "__init__.py").write_text(
        "from coretui.runtime.on_demand import load_on_demand\nload_on_demand(__name__, 'book')"
    )
    (tmp_path / "shelf" / "book.py").write_text("import time\ntime.sleep(0.02)\npages = 7")
    monkeypatch.syspath_prepend(tmp_path)
    from shelf import book

    yield book
    sys.modules.pop("shelf")
    sys.modules.pop("shelf.book", None)


def test_a_module_is_imported_at_its_first_use(stand_in):
    assert "shelf.book" not in sys.modules
    assert stand_in.pages == 7
    assert sys.modules["shelf"].book is sys.modules["shelf.book"]
    assert not hasattr(stand_in, "cover")


def test_threads_wait_for_the_whole_module(stand_in):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: stand_in.pages, range(4))) == [7] * 4


def test_a_change_reaches_the_real_module(stand_in):
    stand_in.pages = 8
    assert import_module("shelf.book").pages == stand_in.pages == 8


def test_a_patch_is_undone(stand_in):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stand_in, "pages", 8)
        patch.setattr(stand_in, "cover", "red", raising=False)
    assert stand_in.pages == 7
    assert not hasattr(stand_in, "cover")
