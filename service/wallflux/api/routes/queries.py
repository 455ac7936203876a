"""The query that most routes share."""

from wallflux.fields import Choice, Schema


class UnitsQuery(Schema):
    units = Choice("SI, or inch-pound.", "si", "ip", load_default="si")
