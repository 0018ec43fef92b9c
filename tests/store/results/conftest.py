import pytest

from mac_neo.store.results.save import save_result
from tests.store.results.saved import DINNER, WIDE, crowd, example, search


@pytest.fixture
def dinner(connection, name, load):
    """The worked example's answer. Its dataset, and the result that it is saved as, are called `name`."""
    load(example(), index=False)
    answer = search(connection, name, **DINNER)
    save_result(connection, answer, name)
    return answer


@pytest.fixture
def wide(connection, name, load):
    """An answer with some 200 partitions about the dataset `name`. It is not saved."""
    load(crowd())
    return search(connection, name, **WIDE)
