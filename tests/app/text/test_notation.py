import pytest

from hvpade import InputError
from hvpade_app.settings.link import from_query
from hvpade_app.text.notation import notation


def test_symbols_are_set_as_they_are_printed():
    assert notation("a_μ(x_max) of Δα_had from P3/2, up to x_max.") == (
        "a<sub>μ</sub>(x<sub>max</sub>) of Δα<sub>had</sub> from P<sup>3</sup><sub>2</sub>, "
        "up to x<sub>max</sub>."
    )


@pytest.mark.parametrize("name", ["dalpha_had", "dalpha_had_NSK.csv", "x_max.csv", "flux_max"])
def test_the_names_of_files_and_columns_stay_as_they_are(name):
    assert notation(name) == name


@pytest.mark.parametrize("text", ["0.2,0.93", "0.2–0.93", "2e-1-0.93", "0.2 to 0.93", "0.2..0.93"])
def test_a_range_is_read_however_it_is_typed(text):
    assert from_query(f"x_range={text}").x_range == (0.2, 0.93)


def test_a_bad_range_is_told_what_one_looks_like():
    with pytest.raises(InputError, match="Give two numbers"):
        from_query("x_range=all")
