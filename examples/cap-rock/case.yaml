# Oil migrates up a dipping sand and pools under a curved cap rock, on triangles from Gmsh.
version: 1
mesh: { file: cap-rock.msh }
gravity: [0, -9.81]
fluids:
  wetting: { density: 1000, viscosity: 1 cP }
  nonwetting: { density: 700, viscosity: 1 cP }
rocks:
  sand:
    where: { group: sand }
    porosity: 0.25
    permeability: 500 mD
    residual: { wetting: 0.1 }
    relperm: { model: corey, wetting: 2, nonwetting: 2 }
    capillary: { model: brooks-corey, entry: 3 kPa, lambda: 2 }
  cap:
    where: { group: cap }
    porosity: 0.1
    permeability: 5 mD
    relperm: { model: brooks-corey, lambda: 2 }
    capillary: { model: brooks-corey, entry: 50 kPa, lambda: 2 }
initial:
  - { saturation: 1 }
boundaries:
  charge:
    where: { group: down-dip }
    rate: 0.2 m3/day
    fraction: 0
    schedule: [{ from: 1 year, rate: 0 }]
  aquifer: { where: { group: aquifer }, pressure: 100 bar, datum: [200, 0] }
time: { end: 6 year }
output: { every: 0.5 year }
