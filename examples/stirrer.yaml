# Oil flows over a step and round a spinning rod, in a duct that is drawn as a polygon with holes.
# Each named side and hole has its force and torque in series.csv, such as rod_torque.
dimensions: 2

fluid:
  density: 900
  viscosity: 50 mPa s
  domain:
    # For a mesh from Gmsh, replace the polygon by `file: duct.msh`. Its physical curves name the boundaries.
    polygon:
      points: [[0, 2 cm], [4 cm, 2 cm], [4 cm, 0], [20 cm, 0], [20 cm, 4 cm], [0, 4 cm]]
      sides: [walls, walls, walls, outlet, walls, inlet] # from the side that leaves the first point
      holes:
        rod: { disc: { centre: [9 cm, 2 cm], radius: 6 mm } }
        vane: { points: [[13 cm, 1.5 cm], [15 cm, 2 cm], [13 cm, 2.5 cm]] }
  boundaries:
    inlet: { velocity: ["1000 * (y - 0.02) * (0.04 - y)", 0] } # a parabola that peaks at 0.1 m/s
    outlet: outflow
    rod: { spin: 100 rpm }
  lines:
    behind: { from: [11 cm, 0], to: [11 cm, 4 cm] }

run: { until: steady }
