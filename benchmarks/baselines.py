"""The two services that Wallflux's speed is stated against.

POST /plain   this service as it is usually built: validate, one ORM query a layer, one commit
POST /insert  nothing but one durable insert of a record-sized row
"""

import os
from functools import cache

import sqlalchemy as sa
from flask import Flask, request
from marshmallow import Schema, fields
from sqlalchemy import orm

app = Flask(__name__)
_COPIES = 6  # of the request, which make a row about the size of a record


class Base(orm.DeclarativeBase):
    pass


class Material(Base):
    __tablename__ = "baseline_materials"
    id: orm.Mapped[str] = orm.mapped_column(primary_key=True)
    conductivity: orm.Mapped[float]


class Stored(Base):
    __tablename__ = "baseline_records"
    id: orm.Mapped[int] = orm.mapped_column(primary_key=True)
    text: orm.Mapped[str]


class Layer(Schema):
    material_id = fields.String()
    thickness = fields.Float()


class Assembly(Schema):
    layers = fields.List(fields.Nested(Layer))
    air_film_id = fields.String()


class Wall(Schema):
    assembly = fields.Nested(Assembly)
    outside_temperature = fields.Float()
    inside_temperature = fields.Float()


_WALL = Wall()


def durable_engine(url: str) -> sa.Engine:
    if not url.startswith("sqlite"):
        return sa.create_engine(url.replace("postgresql:", "postgresql+psycopg:"))
    engine = sa.create_engine(url, connect_args={"timeout": 30})
    pragmas = "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL"
    sa.event.listen(engine, "connect", lambda connection, _: connection.executescript(pragmas))
    return engine


@cache
def _engine() -> sa.Engine:
    return durable_engine(os.environ["WALLFLUX_DATABASE_URL"])


def prepare(url: str, material_ids: list[str]) -> None:
    engine = durable_engine(url)
    Base.metadata.create_all(engine)
    with engine.begin() as connection:
        connection.execute(
            sa.insert(Material), [{"id": each, "conductivity": 1} for each in material_ids]
        )
    engine.dispose()


@app.get("/readyz")
def ready() -> str:
    return "ok"


@app.post("/plain")
def plain() -> tuple[dict[str, float], int]:
    wall, resistance = _WALL.load(request.json), 0.0
    with orm.Session(_engine()) as session, session.begin():
        for layer in wall["assembly"]["layers"]:
            resistance += (
                layer["thickness"] / session.get_one(Material, layer["material_id"]).conductivity
            )
        session.add(Stored(text=request.get_data(as_text=True) * _COPIES))
    return {
        "heat_flux": (wall["inside_temperature"] - wall["outside_temperature"]) / resistance
    }, 201


@app.post("/insert")
def insert() -> tuple[dict[str, float], int]:
    with _engine().begin() as connection:
        connection.execute(_INSERT, {"text": request.get_data(as_text=True) * _COPIES})
    return {}, 201


_INSERT = sa.insert(Base.metadata.tables[Stored.__tablename__])
