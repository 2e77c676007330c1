"""Synthetic solids with known holes, as STEP files. `python -m tests.support.solids` writes the sample model."""

import io
import math
from pathlib import Path

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakePolygon, BRepBuilderAPI_Transform
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakeRevol
from OCP.collections import List_TopoDS_Shape
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Controller, STEPControl_Writer
from OCP.TopoDS import TopoDS_Compound

STEPControl_Controller.Init_s()
for printer in Message.DefaultMessenger_s().Printers():
    printer.SetTraceLevel(Message_Gravity.Message_Fail)

X, Y, Z = np.eye(3)


def box(corner, size):
    return BRepPrimAPI_MakeBox(gp_Pnt(*corner), *size).Shape()


def cylinder(base, direction, diameter, length):
    return BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(*base), gp_Dir(*direction)), diameter / 2, length).Shape()


def turned(mouth, outwards, profile):
    """The solid of a profile of (diameter, depth below the mouth)."""
    across = np.array(gp_Ax2(gp_Pnt(), gp_Dir(*outwards)).XDirection().Coord())
    outline = BRepBuilderAPI_MakePolygon()
    for diameter, depth in dict.fromkeys([(0, profile[0][1]), *profile, (0, profile[-1][1])]):
        outline.Add(gp_Pnt(*(np.array(mouth) + across * diameter / 2 - np.array(outwards) * depth)))
    outline.Close()
    face = BRepBuilderAPI_MakeFace(outline.Wire()).Face()
    return BRepPrimAPI_MakeRevol(face, gp_Ax1(gp_Pnt(*mouth), gp_Dir(*outwards))).Shape()


def drill(mouth, outwards, diameter, depth, *, point=True, counterbore=None, countersink=None):
    """`counterbore` is a diameter and a depth, and `countersink` the diameter of one of 90°."""
    start = [(diameter, 0)]
    if counterbore:
        start = [(counterbore[0], 0), counterbore, (diameter, counterbore[1])]
    if countersink:
        start = [(countersink, 0), (diameter, (countersink - diameter) / 2)]
    tip = [(0, depth + diameter / 2 / math.tan(math.radians(59)))] if point else []
    return turned(mouth, outwards, [*start, (diameter, depth), *tip])


def cut(body, *tools):
    return _boolean(BRepAlgoAPI_Cut(), body, tools)


def fused(body, *others):
    return _boolean(BRepAlgoAPI_Fuse(), body, others)


def _boolean(operation, body, tools):
    for setter, shapes in ((operation.SetArguments, [body]), (operation.SetTools, tools)):
        listed = List_TopoDS_Shape()
        for shape in shapes:
            listed.Append(shape)
        setter(listed)
    operation.Build()
    return operation.Shape()


def compound(*shapes):
    whole, builder = TopoDS_Compound(), BRep_Builder()
    builder.MakeCompound(whole)
    for shape in shapes:
        builder.Add(whole, shape)
    return whole


def moved(shape, rotation, shift, *, copy=True):
    """Without `copy`, the file holds the shape as it was, and a placement."""
    motion = gp_Trsf()
    motion.SetValues(*np.column_stack([rotation, shift]).flat)
    return BRepBuilderAPI_Transform(shape, motion, copy).Shape()


def step_file(shape, *, unit="MM", schema="AP214IS", assembly=False):
    settings = {"unit": unit, "schema": schema, "assembly": "On" if assembly else "Off"}
    for name, value in settings.items():
        Interface_Static.SetCVal_s(f"write.step.{name}", value)
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)
    writer, file = STEPControl_Writer(), io.BytesIO()
    writer.Transfer(shape, STEPControl_AsIs)
    writer.WriteStream(file)
    return file.getvalue()


def pump_cover(*, dowel_at=(-40, 0), ports=(-25, 25), vent=False):
    """The sample: a plate with a boss, and holes on three sides."""
    body = fused(box((-70, -50, 0), (140, 100, 24)), cylinder((0, 0, 24), Z, 60, 12))
    tools = [drill((x, y, 24), Z, 9, 24, counterbore=(15, 8.6)) for x in (-55, 55) for y in (-35, 35)]
    tools += [drill((0, 0, 36), Z, 16, 36, countersink=18)]
    tools += [drill((*at, 24), Z, 8, 14) for at in (dowel_at, (40, 0))]
    tools += [drill((x, -50, 12), -Y, 6.8, 20, countersink=8.4) for x in ports]
    tools += [drill((70, 0, 12), X, 11.8, 18)]
    tools += [drill((0, 50, 12), Y, 5, 15)] * vent
    return cut(body, *tools)


if __name__ == "__main__":
    Path("designs/data/sample-pump-cover.step").write_bytes(step_file(pump_cover()))
