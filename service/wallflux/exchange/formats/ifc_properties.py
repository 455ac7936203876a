"""Adding properties to an IFC file for each calculated element's U-value and record.

IfcOpenShell works out which entities change. Only those are then replaced in the file's own text,
so every other byte stays. Markers stand for the values until `ifc_writer.filled` puts them in.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import ifcopenshell
import ifcopenshell.guid

from wallflux.exchange.formats import ifc_text
from wallflux.exchange.formats.decoding import text_of
from wallflux.exchange.formats.ifc_file import ENVELOPE, Entity, Units
from wallflux.exchange.formats.ifc_text import STRING, tidied
from wallflux.exchange.formats.ifc_writer import Marked, marker
from wallflux.messages import Message
from wallflux.user_files import ZIP_MARK, marked_encoding, unreadable

_RECORD, _U_VALUE = "Wallflux_Calculation", "ThermalTransmittance"
_COMMENT = r"/\*.*?\*/"
# A string or comment is matched only so that nothing within it is taken for an entity.
_TOKENS = re.compile(
    rf"{_COMMENT}|#([0-9]+)\s*=(?:{STRING}|{_COMMENT}|[^';/]++|/)*+;|{STRING}|(?i:(ENDSEC))",
    re.DOTALL,
)


def marked(data: bytes, elements: Sequence[Sequence[int]], nonce: str) -> Marked:
    """Return the file with markers for the elements of each construction, by its number.

    An element of several constructions is left alone.
    """
    data = ifc_text.unpacked(data) if data.startswith(ZIP_MARK) else data
    editor = _Editor(ifcopenshell.file.from_string(tidied(text_of(data))), nonce)
    claims = Counter(each for own in elements for each in own)
    for number, own in enumerate(elements):
        members = [editor.file.by_id(each) for each in own if claims[each] == 1]
        usual, others = list[Entity](), list[Entity]()
        for each in members:
            (usual if _takes_u_value(each, editor.file.schema) else others).append(each)
        for kind in ENVELOPE:
            of_kind = [each for each in usual if each.is_a(kind)]
            editor.give(of_kind, f"Pset_{kind[3:]}Common", [_U_VALUE], number)
        editor.give(usual, _RECORD, ["RecordId", "Hash"], number)
        editor.give(others, _RECORD, ["RecordId", "Hash", _U_VALUE], number)
    if (encoding := marked_encoding(data) or "utf-8").startswith("utf-8"):
        text = data.decode("latin-1")  # any bytes come back from it as they were
    else:
        text = data.decode(encoding, errors="replace").encode().decode("latin-1")
    unit = Units(editor.file).size("THERMALTRANSMITTANCEUNIT")
    return Marked(_patched(text, editor).encode("latin-1"), unit)


def _takes_u_value(element: Entity, schema: str) -> bool:
    """IFC2X3's Pset_RoofCommon has no U-value. One that is there anyway must not go stale."""
    if schema != "IFC2X3" or not element.is_a("IfcRoof"):
        return True
    return any(
        each.Name == _U_VALUE
        for pset in _sets_of(element)
        if pset.Name == "Pset_RoofCommon"
        for each in getattr(pset, "HasProperties", None) or ()
    )


class _Editor:
    def __init__(self, file: Any, nonce: str) -> None:
        self.file, self._nonce = file, nonce
        self.changed: dict[int, Entity] = {}
        self.added: list[Entity] = []

    def give(self, members: list[Entity], name: str, properties: list[str], number: int) -> None:
        """Give elements these properties in the set of this name, and change it for no other."""
        own, lacking, sets = {each.id() for each in members}, [], dict[int, Entity]()
        for element in members:
            found = [
                each
                for each in _sets_of(element)
                if each.Name == name and each.is_a("IfcPropertySet")
            ]
            sets |= {each.id(): each for each in found}
            lacking += [] if found else [element]
        for each in sets.values():
            if not {user.id() for user in self._users(each)} <= own:
                each = self._split(each, own)
            self._fill(each, properties, number)
        if lacking:
            new = self._rooted("IfcPropertySet", lacking[0], Name=name)
            self._fill(new, properties, number)
            self._rooted(
                "IfcRelDefinesByProperties",
                new,
                RelatedObjects=lacking,
                RelatingPropertyDefinition=new,
            )

    def _users(self, pset: Entity) -> Iterator[Entity]:
        for each in self.file.get_inverse(pset):
            if each.is_a("IfcRelDefinesByProperties"):
                yield from each.RelatedObjects
            elif each.is_a("IfcTypeObject"):
                yield each

    def _split(self, shared: Entity, own: set[int]) -> Entity:
        """Move our elements to a copy of a set that others use too."""
        copy = self._rooted(
            "IfcPropertySet",
            shared,
            Name=shared.Name,
            Description=shared.Description,
            HasProperties=shared.HasProperties,
        )
        for relation in sorted(self.file.get_inverse(shared), key=lambda each: each.id()):
            related = relation.RelatedObjects if relation.is_a("IfcRelDefinesByProperties") else ()
            if not (ours := [each for each in related if each.id() in own]):
                continue
            definition = copy
            if len(listed := _listed(relation)) > 1:
                swapped = [copy if each == shared else each for each in listed]
                definition = self.file.create_entity("IfcPropertySetDefinitionSet", swapped)
            if len(ours) == len(related):
                self._set(relation, RelatingPropertyDefinition=definition)
            else:
                self._set(
                    relation, RelatedObjects=[each for each in related if each.id() not in own]
                )
                self._rooted(
                    relation.is_a(),
                    relation,
                    RelatedObjects=ours,
                    RelatingPropertyDefinition=definition,
                )
        return copy

    def _fill(self, pset: Entity, names: list[str], number: int) -> None:
        for name in names:
            value = self.file.create_entity("IfcLabel", marker(self._nonce, number, name))
            listed = list(pset.HasProperties or ())
            old = [each for each in listed if each.Name == name]
            is_single = [each.is_a() for each in old] == ["IfcPropertySingleValue"]
            if is_single and len(self.file.get_inverse(old[0])) == 1:
                self._set(old[0], NominalValue=value, Unit=None)
            else:
                new = self._new("IfcPropertySingleValue", Name=name, NominalValue=value)
                self._set(
                    pset, HasProperties=[*(each for each in listed if each.Name != name), new]
                )

    def _rooted(self, kind: str, beside: Entity, **values: Any) -> Entity:
        return self._new(
            kind, GlobalId=ifcopenshell.guid.new(), OwnerHistory=beside.OwnerHistory, **values
        )

    def _new(self, kind: str, **values: Any) -> Entity:
        self.added.append(self.file.create_entity(kind, **values))
        return self.added[-1]

    def _set(self, entity: Entity, **values: Any) -> None:
        for name, value in values.items():
            setattr(entity, name, value)
        self.changed[entity.id()] = entity


def _listed(relation: Entity) -> Sequence[Entity]:
    definition = relation.RelatingPropertyDefinition
    found = getattr(definition, "wrappedValue", definition)
    return found if isinstance(found, tuple | list) else [found] if found else []


def _sets_of(element: Entity) -> Iterator[Entity]:
    for relation in element.IsDefinedBy:
        if relation.is_a("IfcRelDefinesByProperties"):
            yield from _listed(relation)


def _patched(text: str, editor: _Editor) -> str:
    new, newline = {each.id() for each in editor.added}, "\r\n" if "\r\n" in text[:4096] else "\n"
    waiting = {number: each for number, each in editor.changed.items() if number not in new}
    pieces, done, end = [], 0, 0
    for token in _TOKENS.finditer(text):
        if token[2]:
            end = token.start()
        elif token[1] and int(token[1]) in new:
            raise unreadable(Message("model.ifc.unwritable_entity", number=token[1]))
        elif token[1] and (entity := waiting.pop(int(token[1]), None)):
            pieces += [text[done : token.start()], _written(entity)]
            done = token.end()
    if waiting or end < done:
        raise unreadable(Message("model.ifc.unwritable"))
    added = [_written(each) + newline for each in editor.added]
    return "".join([*pieces, text[done:end], *added, text[end:]])


def _written(entity: Entity) -> str:
    return f"{entity.to_string(True)};"
