"""A record that takes another out of its project. It is stored and checked like a calculation."""

from collections.abc import Iterable, Sequence
from typing import Annotated, NotRequired, TypedDict

from wallflux.calculations.assembly.resolving import Resolver
from wallflux.calculations.kind import CalculationKind
from wallflux.display.svg import Drawing
from wallflux.display.tables import NamedValue, Table, rows
from wallflux.errors import Json
from wallflux.fields import Name, Schema
from wallflux.members import Label


class WithdrawalSchema(Schema):
    reason = Name("Why it no longer holds.", 500, required=True, example="The wall was not built")


class WithdrawalResult(TypedDict):
    calculation_id: str
    label: NotRequired[Annotated[str | None, "Of that record."]]
    hash: Annotated[str, Label("Its hash")]
    reason: Annotated[str, Label("Reason")]


class _Report:
    def tables(self, result: WithdrawalResult, system: str) -> Iterable[Table]:
        name = result.get("label") or result["calculation_id"]
        found = [
            ("Record withdrawn", name),
            *((n, v) for n, v, _ in rows(WithdrawalResult, result, system)),
        ]
        return [Table("Withdrawal", ["", ""], found, range(0))]

    def headlines(self, result: WithdrawalResult, system: str) -> Iterable[NamedValue]:
        return ()

    def input_tables(self, inputs: WithdrawalResult, system: str) -> Iterable[Table]:
        return ()

    def methods(self, inputs: WithdrawalResult) -> Iterable[str]:
        return ["The record that is withdrawn stays in the chain, and leaves its project."]

    def drawings(self, inputs: object, result: object, system: str) -> Sequence[Drawing]:
        return ()


def _resolve(resolver: Resolver, request: Json, pointer: str) -> WithdrawalResult:
    record = resolver.filed_as(request["withdraws"])
    return {
        "calculation_id": record["id"],
        "label": record["label"],
        "hash": record["hash"],
        "reason": request["reason"],
    }


KIND = CalculationKind[WithdrawalResult, WithdrawalResult](
    name="withdrawal",
    path="/<id>/withdraw",
    title="Withdrawal",
    purpose="Take a record out of its project.",
    marks=(),
    schema=WithdrawalSchema(),
    example={"reason": "The wall was not built"},
    result=WithdrawalResult,
    resolve=_resolve,
    compute=lambda inputs, pointer, warnings: inputs,
    cost=lambda inputs: 0,
    report=_Report(),
    summary=("calculation_id",),
    assemblies=lambda inputs: (),
    columns={},
)
