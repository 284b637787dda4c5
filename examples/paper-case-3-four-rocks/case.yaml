# The paper's test case 3: two tight rocks soak up water from two others, up to its last picture. The paper runs on to 5e6 s.
version: 1
mesh:
  box: { size: [10, 10, 10], cells: [20, 80, 5] }
gravity: [0, 0, -9.81]
fluids:
  wetting: { density: 1000, viscosity: 0.3 cP }
  nonwetting: { density: 800, viscosity: 0.3 cP }
rocks:
  rock1:
    porosity: 0.5
    permeability: 6 mD
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, leverett: 0.003, n: 2.8 }
  rock2:
    where: { x: [5, 10] }
    porosity: 0.5
    permeability: 3 mD
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, leverett: 0.003, n: 2.8 }
  rock3:
    where: { y: [0, 2.5] }
    porosity: 0.3
    permeability: 0.6 mD
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, leverett: 0.05, n: 2.8 }
  rock4:
    where: { y: [7.5, 10] }
    porosity: 0.3
    permeability: 0.3 mD
    relperm: { model: van-genuchten, n: 2.8 }
    capillary: { model: van-genuchten, leverett: 0.05, n: 2.8 }
initial:
  - { saturation: 0.05 }
  - { where: { rock: rock1 }, saturation: 0.95 }
  - { where: { rock: rock2 }, saturation: 0.9803 }
boundaries:
  inlet: { where: { side: xmin, y: [2.5, 7.5] }, pressure: 4 MPa, datum: [0, 0, 10], saturation: 1 }
  outlet: { where: { side: xmax, y: [2.5, 7.5] }, pressure: 0, phase: nonwetting, datum: [10, 0, 10] }
time: { end: 1.9e5, step: 500, substeps: { rock1: 10, rock2: 5, rock3: 2, rock4: 2 } }
output: { times: [4.6e4] }
solver:
  scheme: split
  formulation: global
  pressure: cg-neumann
  diffusion: newton-gmres-preconditioned
  timeCoupling: robin
  withoutAdvection: [rock3, rock4]
