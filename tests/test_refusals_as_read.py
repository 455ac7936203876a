"""A refusal's figures and examples are in its reader's units, and have no exponents."""

import pytest
from marshmallow import ValidationError

from wallflux import units
from wallflux.fields import Measure, Number
from wallflux.measures import parse_quantity
from wallflux.messages import Wording


def refusal(field, value, system):
    with pytest.raises(ValidationError) as caught:
        field.deserialize(value)
    return caught.value.messages[0].worded(Wording(system, for_people=True))


@pytest.mark.parametrize(
    ("quantity", "value", "system", "ending"),
    [
        (units.THICKNESS, "4 bricks", "ip", "like 3.9 in."),
        (units.THICKNESS, "4" * 99, "ip", "like 3.9 in."),
        (units.TEMPERATURE, "4 bricks", "si", "like 22 °C."),
        (units.VAPOUR_THICKNESS, "-2 perms", "ip", "Must not be below zero."),
        (units.VAPOUR_THICKNESS, 2e9, "si", "beyond the limit of 1,000,000,000 m."),
        (units.VAPOUR_THICKNESS, 2e9, "ip", " perms."),
        (units.VAPOUR_FACTOR, "20000 perm-in", "ip", " perm·in."),
    ],
)
def test_a_refusal_is_in_its_readers_units(quantity, value, system, ending):
    assert refusal(Measure(quantity, ""), value, system).endswith(ending)


@pytest.mark.parametrize("system", ["si", "ip"])
@pytest.mark.parametrize("quantity", [q for q in units.BY_NAME.values() if q.example], ids=str)
def test_a_suggested_example_can_be_typed(quantity, system):
    example = refusal(Measure(quantity, ""), "4" * 99, system).partition("like ")[2][:-1]
    expected = parse_quantity(quantity.example, quantity)
    assert parse_quantity(example, quantity) == pytest.approx(expected, rel=0.05)


def test_people_read_no_exponent():
    assert refusal(Number("", 0, 1e9), -1, "si").endswith("from 0 to 1,000,000,000.")
