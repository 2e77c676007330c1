"""The bodies of the one part in a STEP file, in mm."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from OCP.BRep import BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.collections import (
    IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher,
    Sequence_TCollection_AsciiString,
    Sequence_TDF_Label,
)
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.ShapeFix import ShapeFix_Solid
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID, TopAbs_VERTEX
from OCP.TopExp import TopExp
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from solver.holes.features import Unit, listed, refuse

Shape = Any

_SEWING_TOLERANCE = 0.01
_TRIANGLES_ONLY = (
    "holds the part as triangles only (a tessellated model), in which no hole can be measured; "
    "export it again with exact geometry (B-rep)"
)
_DAMAGED = "is damaged, or is not a STEP file of AP203, AP214 or AP242; export it again"


@dataclass
class LoadedPart:
    bodies: list[Shape]
    unit: Unit
    notes: list[str]


@dataclass
class _Instance:
    label: TDF_Label
    shape: Shape


def load_part(content: bytes) -> LoadedPart:
    """Raises `InvalidInput`."""
    reader = STEPCAFControl_Reader()
    for switch in (
        reader.SetColorMode,
        reader.SetLayerMode,
        reader.SetPropsMode,
        reader.SetGDTMode,
        reader.SetViewMode,
    ):
        switch(False)
    if reader.ReadStream("model", io.BytesIO(content)) != IFSelect_ReturnStatus.IFSelect_RetDone:
        refuse(_DAMAGED)
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    reader.Transfer(document)
    roots = Sequence_TDF_Label()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    instances = [instance for root in roots for instance in _instances(root, TopLoc_Location())]
    notes: list[str] = []
    return LoadedPart(_bodies(_only_part(instances, notes), notes), _unit(reader), notes)


def subshapes(shape: Shape, kind: Any) -> list[Shape]:
    found = IndexedMap_TopoDS_Shape_TopTools_ShapeMapHasher()
    TopExp.MapShapes_s(shape, kind, found)
    return [found.FindKey(number) for number in range(1, found.Extent() + 1)]


def _instances(label: TDF_Label, location: TopLoc_Location) -> Iterator[_Instance]:
    if not XCAFDoc_ShapeTool.IsAssembly_s(label):
        yield _Instance(label, XCAFDoc_ShapeTool.GetShape_s(label).Moved(location))
        return
    components = Sequence_TDF_Label()
    XCAFDoc_ShapeTool.GetComponents_s(label, components)
    for component in components:
        part = TDF_Label()
        XCAFDoc_ShapeTool.GetReferredShape_s(component, part)
        yield from _instances(part, location.Multiplied(XCAFDoc_ShapeTool.GetLocation_s(component)))


def _only_part(instances: list[_Instance], notes: list[str]) -> Shape:
    with_faces = [instance for instance in instances if subshapes(instance.shape, TopAbs_FACE)]
    with_solids = [instance for instance in with_faces if subshapes(instance.shape, TopAbs_SOLID)] or with_faces
    if not with_solids:
        refuse("holds no solid; export the part itself, not a drawing, a sketch or an assembly of other files")
    parts = {instance.label.Tag(): instance.label for instance in with_solids}
    if len(parts) > 1:
        names = listed([f"“{_name(label)}”" for label in parts.values()], most=5)
        refuse(f"is an assembly of {len(parts)} different parts ({names}); export the one to machine by itself")
    if len(with_solids) > 1:
        notes.append(f"The file holds the same part {len(with_solids)} times. The first was read.")
    if len(with_solids) < len(with_faces):
        notes.append("Surfaces that belong to no solid were not read.")
    return with_solids[0].shape


def _name(label: TDF_Label) -> str:
    name = TDataStd_Name()
    if not label.IsAttribute(TDataStd_Name.GetID_s()):
        return "unnamed"
    label.FindAttribute(TDataStd_Name.GetID_s(), name)
    return str(name.Get().ToExtString())[:60]


def _bodies(shape: Shape, notes: list[str]) -> list[Shape]:
    bodies = [body for body in subshapes(shape, TopAbs_SOLID) if not _is_triangles(body)]
    if not bodies and _is_triangles(shape):
        refuse(_TRIANGLES_ONLY)
    if bodies:
        loose = len(subshapes(shape, TopAbs_FACE)) - sum(len(subshapes(body, TopAbs_FACE)) for body in bodies)
        notes += [f"Faces that belong to no exact solid were not read: {loose}."] * (loose > 0)
    else:
        bodies = _sewn(shape)
        notes.append("The model is made of surfaces, which were joined into a solid.")
    if len(bodies) > 1:
        notes.append(f"The part has {len(bodies)} solids, which were read as one.")
    if not all(BRep_Tool.IsClosed_s(shell) for body in bodies for shell in subshapes(body, TopAbs_SHELL)):
        notes.append("The model's surface has gaps, so holes may be missing. Compare them with the drawing.")
    return bodies


def _is_triangles(shape: Shape) -> bool:
    """Either STEP's own tessellation, which has no surfaces, or a mesh of which each facet was made a face."""
    faces = [TopoDS.Face(face) for face in subshapes(shape, TopAbs_FACE)]
    facets = sum(not BRep_Tool.IsGeometric_s(face) or len(subshapes(face, TopAbs_VERTEX)) == 3 for face in faces)
    return facets > 0.9 * len(faces)


def _sewn(shape: Shape) -> list[Shape]:
    sewing = BRepBuilderAPI_Sewing(_SEWING_TOLERANCE)
    sewing.Add(shape)
    sewing.Perform()
    shells = [shell for shell in subshapes(sewing.SewedShape(), TopAbs_SHELL) if BRep_Tool.IsClosed_s(shell)]
    if not shells:
        refuse("holds surfaces that enclose no solid, so it is damaged or incomplete; export the part as a solid")
    return [ShapeFix_Solid().SolidFromShell(TopoDS.Shell(shell)) for shell in shells]


def _unit(reader: STEPCAFControl_Reader) -> Unit:
    lengths, angles, solid_angles = (Sequence_TCollection_AsciiString() for _ in range(3))
    reader.ChangeReader().FileUnits(lengths, angles, solid_angles)
    return "inch" if any("inch" in name.ToCString().casefold() for name in lengths) else "mm"
