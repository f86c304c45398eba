import pytest

from exactcycles.checks import verification


@pytest.fixture
def unexplained(monkeypatch):
    """Hundreds of failures need not each be looked into."""
    monkeypatch.setattr(verification, "_explained", lambda comparison, flaw: flaw)
