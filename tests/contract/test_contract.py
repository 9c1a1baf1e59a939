"""A program written against any release keeps working. Anything may be added, and sentences reworded."""

import json

import pytest

from contract import observing

RELEASES = ("af13158", "3d98f51")
RELEASED = {release: json.loads(observing.recording_of(release).read_text("utf-8")) for release in RELEASES}
CASES = {release: observing.cases_of(release) for release in RELEASES}
# What a better forecast may change, besides figures.
FORECAST_DETAILS = ("warnings", "best_method", "kappa")
# With open orders this rests on sample paths.
SAMPLED = {"stockout_risk": 1e-4}
# A wrong result may be corrected. This release gave the second period the first one's figures, which at one cv
# grow with the mean.
_FIRST_PERIOD, _SECOND_PERIOD = RELEASED["3d98f51"]["a horizon as CSV"]["rows"]
for _name in ("safety_stock", "worst_case_shortage"):
    _SECOND_PERIOD[_name] *= _SECOND_PERIOD["mean"] / _FIRST_PERIOD["mean"]


def assert_kept(released, now, figures_may_move=False, place="reply"):
    name = place.rpartition(".")[2]
    if figures_may_move and name in FORECAST_DETAILS:
        return
    if isinstance(released, dict):
        assert released.keys() <= now.keys(), f"{place} lost {released.keys() - now.keys()}"
        for key, inner in released.items():
            assert_kept(inner, now[key], figures_may_move, f"{place}.{key}")
    elif name == "warnings":
        assert {one["code"] for one in released} <= {one["code"] for one in now}, place
    elif name == "columns" and isinstance(released, list):
        assert now[: len(released)] == released, "new columns go after the released ones"
    elif isinstance(released, list):
        assert len(now) == len(released), place
        for position, inner in enumerate(released):
            assert_kept(inner, now[position], figures_may_move, f"{place}.{position}")
    elif isinstance(released, float):
        assert isinstance(now, float), place
        assert figures_may_move or now == pytest.approx(released, rel=1e-7, abs=SAMPLED.get(name, 1e-9)), place
    else:
        assert now == released, place


@pytest.mark.parametrize(("release", "name"), [(one, name) for one in RELEASES for name in CASES[one].REQUESTS])
def test_a_released_reply_is_kept(client, release, name):
    reply = observing.reply_to(client, *CASES[release].REQUESTS[name])
    assert_kept(RELEASED[release][name], reply, figures_may_move="auto" in name or "simulated" in name)


@pytest.mark.parametrize(("release", "command"), [(one, line) for one in RELEASES for line in CASES[one].COMMANDS])
def test_a_released_commands_result_is_kept(release, command):
    assert_kept(RELEASED[release][command], observing.result_of(command))


def lost(part, now):
    """What any release had, and is gone."""
    return [
        (name, member)
        for recording in RELEASED.values()
        for name, members in recording[part].items()
        for member in [name, *members]
        if name not in now or member not in [name, *now[name]]
    ]


def test_operations_keep_their_names_and_parameters(client):
    assert lost("operations", observing.operations(client)) == []


def test_commands_keep_their_flags():
    assert lost("flags", observing.flags()) == []


def test_the_library_keeps_its_names_arguments_and_fields():
    assert lost("python", observing.python_names()) == []
