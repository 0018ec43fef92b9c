"""A dataset that is attached to the nodes that another loaded."""

import numpy as np
import pytest

from mac_neo.network import Network
from mac_neo.store.datasets.dataset import Names
from mac_neo.store.writing.attach import attach
from mac_neo.store.writing.drop import drop

PAIR = Network(["a", "b"], np.array([[0, 1]]), {"x": np.ones(2)})


@pytest.mark.parametrize("ending", ["drop", "replace"])
def test_both_sides_are_warned(connection, name, load, team, unique_name, ending):
    names, view, apart = Names(user_label=unique_name("Member")), unique_name("view"), unique_name("apart")
    load(PAIR, names=names)
    attach(connection, apart, **team.flags)
    report = attach(connection, view, user_label=names.user_label, user_id="id", friend_type="FRIEND")
    assert [f"loaded as the dataset {name!r}" in warning for warning in report["warnings"]] == [True]
    report = drop(connection, name) if ending == "drop" else load(PAIR, names=names)
    assert report["warnings"] == [
        f"The dataset {view!r} is attached to nodes that {name!r} loaded, and loses them."
    ]
    assert drop(connection, view)["warnings"] == drop(connection, apart)["warnings"] == []
