import pytest

from mac_neo.errors import InputError
from mac_neo.readers.assemble import read_network
from mac_neo.spelling import read_in

SOURCES = ("friends", "users", "roads", "junctions", "checkins")


@pytest.fixture(autouse=True)
def on_the_command_line():
    """These tests expect flags in messages."""
    with read_in("command line"):
        yield


@pytest.fixture
def load(tmp_path):
    """read_network, with texts and bytes written to files whose names give no hint of their format."""

    def load(friends="1 2\n", **options):
        options["friends"] = friends
        for role in SOURCES:
            content = options.get(role)
            if isinstance(content, str | bytes):
                options[role] = tmp_path / role
                options[role].write_bytes(content.encode() if isinstance(content, str) else content)
        return read_network(**options)

    return load


@pytest.fixture
def refusal(load):
    """The one line with which a load is refused."""

    def refusal(*args, **options):
        with pytest.raises(InputError) as caught:
            load(*args, **options)
        assert "\n" not in str(caught.value)
        return str(caught.value)

    return refusal
