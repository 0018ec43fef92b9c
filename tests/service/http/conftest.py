import pytest

from tests.conftest import EXAMPLE_FILES


@pytest.fixture
def own(db, dinner, unique_name):
    """The worked example's question, on a dataset that the test may edit."""
    name = unique_name("own")
    db.load(name, **EXAMPLE_FILES)
    yield dinner | {"dataset": name}
    db.drop(name)
