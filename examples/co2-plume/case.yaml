# CO2 rises through brine, pools under layered seals and spills past their ends.
version: 1
mesh:
  box: { size: [400 m, 150 m], cells: [200, 100] }
gravity: [0, -9.81]
fluids:
  wetting: { density: 1020, viscosity: 0.7 cP } # brine
  nonwetting: { density: 700, viscosity: 0.06 cP } # CO2
rocks:
  sand:
    porosity: 0.3
    permeability: [400 mD, 200 mD]
    residual: { wetting: 0.1, nonwetting: 0 }
    relperm: { model: corey, wetting: 3, nonwetting: 2 }
    capillary: { model: brooks-corey, entry: 4 kPa, lambda: 2 }
  shale:
    where:
      - { x: [150 m, 240 m], y: [33 m, 36 m] }
      - { x: [90 m, 180 m], y: [63 m, 66 m] }
      - { x: [210 m, 320 m], y: [72 m, 75 m] }
      - { x: [50 m, 120 m], y: [102 m, 105 m] }
      - { x: [150 m, 260 m], y: [108 m, 111 m] }
      - { x: [290 m, 360 m], y: [114 m, 117 m] }
      - { y: [144 m, 150 m] }
    porosity: 0.1
    permeability: 1 mD
    residual: { wetting: 0.3, nonwetting: 0 }
    relperm: { model: corey, wetting: 3, nonwetting: 2 }
    capillary: { model: brooks-corey, entry: 200 kPa, lambda: 2 }
initial: { saturation: 1 }
wells:
  injector: { at: [197 m, 8 m], rate: 2 m3/day, fraction: 0 }
boundaries:
  aquifer: { where: [{ side: xmin }, { side: xmax }], pressure: 100 bar, datum: [0, 150 m] }
time: { end: 540 day }
output: { every: 30 day }
