"""A year's heating, as a record holds it."""

from typing import Annotated, NotRequired, TypedDict

from wallflux import units
from wallflux.members import Label

METHOD = (
    "Energy is the heat loss times the degree days. The base temperature stands for all gains, so"
    " it is an estimate, and no energy certificate."
)


class Heating(TypedDict):
    climate: NotRequired[Annotated[str, Label("Climate")]]
    climate_source: NotRequired[str]
    monthly_means: NotRequired[list[float]]
    base_temperature: NotRequired[Annotated[float, units.TEMPERATURE, Label("Base temperature")]]
    degree_days: Annotated[float, units.DEGREE_DAYS, Label("Heating degree days", digits=5)]
    efficiency: Annotated[float, units.RATIO, Label("Heating efficiency", digits=6)]
    price_per_kwh: NotRequired[Annotated[float, units.MONEY, Label("Price a kWh", digits=6)]]


def credit(heating: Heating | None) -> str:
    source = heating and heating.get("climate_source")
    return f"Climate: {source}." if source else ""
