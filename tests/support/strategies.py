"""Random walls for the property tests."""

from hypothesis import strategies as st

from wallflux.physics import Curve, Films, Solid

temperatures = st.floats(-60, 120, allow_subnormal=False)
conductivities = st.floats(0.01, 3)
thicknesses = st.floats(0.001, 0.5)
# Conductivities are drawn freely, so curves rise and fall, and steeply.
curves = st.dictionaries(st.integers(-50, 100), conductivities, min_size=2, max_size=8).map(
    lambda points: Curve.through(points.items())
)
solids = st.builds(Solid, thicknesses, conductivities | curves)
films = st.builds(Films, st.sampled_from([0.0, 0.04]), st.sampled_from([0.0, 0.13, 0.25]))
