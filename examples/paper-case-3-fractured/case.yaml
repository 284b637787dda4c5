# The paper's test case 3: a permeable slab between two of matrix, up to its last picture. The paper runs on to 5e6 s.
version: 1
mesh:
  box: { size: [10, 10, 10], cells: [15, 15, 15] }
gravity: [0, 0, -9.81]
fluids:
  wetting: { density: 1000, viscosity: 0.3 cP }
  nonwetting: { density: 800, viscosity: 0.3 cP }
rocks:
  matrix:
    porosity: 0.3
    permeability: 1 mD
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, leverett: 0.01, n: 2.8 }
  fracture:
    where: { y: [3.34, 6.66] }
    porosity: 0.3
    permeability: 10 mD
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, leverett: 0.05, n: 2.8 }
initial:
  - { saturation: 0.05 }
  - { where: { rock: fracture }, saturation: 0.1123 }
boundaries:
  inlet: { where: { side: xmin }, pressure: 20 MPa, datum: [0, 0, 10], saturation: 1 }
  outlet: { where: { side: xmax }, pressure: 0, phase: nonwetting, datum: [10, 0, 10] }
time: { end: 2e4, step: 1000, substeps: { matrix: 20, fracture: 100 } }
output: { times: [200, 4e3, 8e3] }
solver:
  scheme: split
  formulation: global
  pressure: cg-neumann
  diffusion: newton-gmres-preconditioned
  timeCoupling: robin
