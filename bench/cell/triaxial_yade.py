"""A drained triaxial test under Yade's periodic controller, from the sample and at the rates in test.json.

Run as: yade -n -x -j1 triaxial_yade.py. The last line that it prints is JSON.
"""
import json
import math
import time

import numpy

with open("test.json") as file:
    test = json.load(file)

STEPS_PER_LOOK = 25

O.periodic = True
O.cell.setBox(*test["cell"])
O.materials.append(
    FrictMat(
        young=test["young"],
        poisson=test["poisson"],
        density=test["density"],
        frictionAngle=math.atan(test["friction"]),
    )
)
O.bodies.append([sphere((x, y, z), size / 2) for x, y, z, size in test["spheres"]])

controller = PeriTriaxController(
    goal=(-test["pressure"], -test["pressure"], -1),
    stressMask=0b011,
    dynCell=True,
    mass=test["cell_mass"] * sum(body.state.mass for body in O.bodies),
    maxUnbalanced=0,
)
O.engines = [
    ForceResetter(),
    InsertionSortCollider([Bo1_Sphere_Aabb()], verletDist=-0.15),
    InteractionLoop(
        [Ig2_Sphere_Sphere_ScGeom()],
        [Ip2_FrictMat_FrictMat_MindlinPhys(en=test["restitution"])],
        [Law2_ScGeom_MindlinPhys_Mindlin()],
    ),
    controller,
    NewtonIntegrator(damping=0),
]
O.dt = test["step"]

height, volume = O.cell.size[2], O.cell.volume
rows = {"strain": [], "deviator": [], "volume_change": [], "lateral": []}
cpu = 0.0
while 1 - O.cell.size[2] / height < test["strains"][-1]:
    rate = float(numpy.interp(1 - O.cell.size[2] / height, test["strains"], test["rates"]))
    controller.maxStrainRate = (2 * rate, 2 * rate, rate)
    before = time.process_time()
    O.run(STEPS_PER_LOOK, True)
    cpu += time.process_time() - before
    xx, yy, zz = controller.stress
    rows["strain"].append(1 - O.cell.size[2] / height)
    rows["deviator"].append((xx + yy) / 2 - zz)
    rows["lateral"].append(-(xx + yy) / 2)
    rows["volume_change"].append(O.cell.volume / volume - 1)

print(json.dumps({"cpu_seconds": cpu, "steps": O.iter, **rows}))
