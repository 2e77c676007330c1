"""Open CASCADE's faces as triangles whose corners lie on the exact surface, with exact normals at a few places."""

from typing import Any

import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepGProp import BRepGProp_Face
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.gp import gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_FACE, TopAbs_REVERSED
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS

from solver.holes.cad.faces import Axis, Face, fitted_axis
from solver.holes.cad.loading import Shape, subshapes
from solver.holes.sides import Vector

# The angle bounds a chord's sag to 1.2 % of any radius, so the bound in mm can be loose.
_CHORD_ANGLE = 0.6
_CHORD_SAG = 0.3
_SAMPLES = 16
_NO_POINTS = np.empty((0, 3))


def meshed_faces(bodies: list[Shape]) -> tuple[list[Face], int]:
    """The faces, and the number of those that could not be meshed."""
    faces = []
    for body in bodies:
        BRepMesh_IncrementalMesh(body, _CHORD_SAG, False, _CHORD_ANGLE, False)
        faces += [_face(TopoDS.Face(face)) for face in subshapes(body, TopAbs_FACE)]
    return [face for face in faces if face], faces.count(None)


def _face(shape: Shape) -> Face | None:
    location = TopLoc_Location()
    mesh = BRep_Tool.Triangulation_s(shape, location)
    if mesh is None or not mesh.NbTriangles():
        return None
    placement = location.Transformation()
    points = np.array([mesh.Node(number).Transformed(placement).Coord() for number in range(1, mesh.NbNodes() + 1)])
    triangles = np.array([mesh.Triangle(number).Get() for number in range(1, mesh.NbTriangles() + 1)]) - 1
    if shape.Orientation() == TopAbs_REVERSED:
        triangles = triangles[:, ::-1]
    surface = BRepAdaptor_Surface(shape)
    if surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Plane:
        return Face(points, triangles, _NO_POINTS, _NO_POINTS)
    face = Face(points, triangles, *_samples(shape, mesh, triangles))
    if face.is_curved:
        face.axis = _stated_axis(surface, face) or fitted_axis(face)
    return face


def _samples(shape: Shape, mesh: Any, triangles: Any) -> tuple[Vector, Vector]:
    """Inside triangles, where no pole or apex can be."""
    surface, point, normal = BRepGProp_Face(shape), gp_Pnt(), gp_Vec()
    points, normals = [], []
    for index, triangle in enumerate(triangles[np.linspace(0, len(triangles) - 1, _SAMPLES).astype(int)]):
        corners = np.array([mesh.UVNode(int(corner) + 1).Coord() for corner in triangle])
        surface.Normal(*(np.roll((0.6, 0.3, 0.1), index) @ corners), point, normal)
        if normal.Magnitude() > 1e-12:
            points.append(point.Coord())
            normals.append(normal.Normalized().Coord())
    return np.array(points).reshape(-1, 3), np.array(normals).reshape(-1, 3)


def _stated_axis(surface: BRepAdaptor_Surface, face: Face) -> Axis | None:
    match surface.GetType():
        case GeomAbs_SurfaceType.GeomAbs_Cylinder:
            axis = surface.Cylinder().Axis()
        case GeomAbs_SurfaceType.GeomAbs_Cone:
            axis = surface.Cone().Axis()
        case GeomAbs_SurfaceType.GeomAbs_SurfaceOfRevolution:
            axis = surface.AxeOfRevolution()
        case _:
            return None
    point, direction = np.array(axis.Location().Coord()), np.array(axis.Direction().Coord())
    beside_face = point + ((face.samples[0] - point) @ direction) * direction
    return Axis.through(beside_face, direction)
