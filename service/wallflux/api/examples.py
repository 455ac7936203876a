"""The requests that the API's description shows. A test runs each of them."""

from wallflux.errors import Json

ASSEMBLY: Json = {
    "name": "Externally insulated concrete",
    "layers": [
        {"material_id": "render-cement-sand", "thickness": "10 mm"},
        {"material_id": "polystyrene-expanded", "thickness": "160 mm"},
        {"material_id": "concrete-stone-mix", "thickness": "200 mm"},
    ],
    "air_film_id": "iso6946-wall",
}
HEAT_FLOW: Json = {
    "assembly": ASSEMBLY,
    "outside_temperature": -5,
    "inside_temperature": 20,
    "area": "24 m²",
}
SOLVE: Json = HEAT_FLOW | {
    "unknown": {"layer": 1, "property": "thickness"},
    "target": {"u_value": 0.15},
    "step": "20 mm",
}
COMPARE: Json = {
    "baseline": HEAT_FLOW | {"assembly": ASSEMBLY | {"layers": ASSEMBLY["layers"][::2]}},
    "alternative": HEAT_FLOW,
    "heating": {"degree_days": 2500, "efficiency": 0.9, "price_per_kwh": 0.12},
}
CONDENSATION: Json = {
    "assembly": ASSEMBLY,
    "months": [
        {
            "outside_temperature": t,
            "outside_humidity": 80,
            "inside_temperature": 20,
            "inside_humidity": 50,
        }
        for t in (-1, 0, 4, 8, 13, 16, 18, 17, 14, 9, 4, 1)
    ],
}
SWEEP: Json = HEAT_FLOW | {
    "vary": [
        {"layer": 1, "property": "material_id", "values": ["eps-k029", "mineral-wool-k0405"]},
        {
            "layer": 1,
            "property": "thickness",
            "range": {"from": "100 mm", "to": "300 mm", "step": "20 mm"},
        },
    ]
}
BATCH: Json = {"project": "Mill Lane", "calculations": [HEAT_FLOW, COMPARE["baseline"]]}
