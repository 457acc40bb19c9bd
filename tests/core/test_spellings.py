import pickle

import pytest

import erpt_widgets as ew
from erpt_widgets.core.last_call import LastCall
from erpt_widgets.core.spellings import older_spelling


@older_spelling("bandwidth", "lags", lambda bandwidth: bandwidth - 1)
def lags_of(lags=4, *, bandwidth=None):
    return lags


def test_an_older_spelling_sets_the_present_argument():
    assert (lags_of(), lags_of(2), lags_of(lags=2), lags_of(bandwidth=3)) == (4, 2, 2, 2)


@pytest.mark.parametrize(("args", "keywords"), [((2,), {}), ((), {"lags": 4})])
def test_both_spellings_at_once_are_refused(args, keywords):
    with pytest.raises(ew.errors.OptionError, match="Give only lags"):
        lags_of(*args, **keywords, bandwidth=3)


def test_the_last_call_is_remembered_but_not_pickled():
    zeros = LastCall(bytearray)
    first = zeros(10_000)
    assert zeros(10_000) is first
    assert len(pickle.dumps(zeros)) < 200
    assert pickle.loads(pickle.dumps(zeros))(3) == zeros(3) == b"\0\0\0"
