# An endless layer of discs in a frame of grains is pressed, bonded, and sheared under that load.
dimensions: 2 # forces are per metre of depth
seed: 1

materials:
  hard: { density: 2650, friction: 0.6 }

shapes:
  disc: { disc: { radius: 1 mm } }

grains:
  - { count: 400, size: { uniform: [1.6 mm, 2.4 mm] } }

contact: { law: linear, stiffness: 1e8, shear_stiffness: 4e7 }

run:
  # A dense random packing. Its outermost grains become the frame.
  - prepare: { pressure: 100 kPa }

  - deform:
      stress: { yy: -1 MPa } # tension is positive; the height is then free
      increments: 6
      boundary: &layer
        left: periodic
        right: periodic
        bottom: displacement # its grains are held, and cannot turn
        top: { x: displacement, y: traction, rotation: fixed } # dragged sideways, under an even load

  - bonds: { strength: 1 MPa } # remove this line for a layer with friction alone
    deform:
      gradient: [[1, 0.2], [0, 1]] # F, by rows
      stress: { yy: -1 MPa }
      increments: 100
      boundary: *layer
