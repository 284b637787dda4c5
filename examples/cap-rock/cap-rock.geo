// A vertical section, in metres: sand under a cap rock whose base dips to the left and arches into a trap.
// Mesh it with: gmsh -2 cap-rock.geo
size = 3;

Point(1) = {0, 0, 0, 2 * size};
Point(2) = {200, 0, 0, 2 * size};
Point(3) = {200, 55, 0, 2 * size};
Point(4) = {0, 55, 0, 2 * size};

// The base of the cap rock
Point(5) = {0, 14, 0, size};
Point(6) = {45, 20, 0, size};
Point(7) = {90, 33, 0, size};
Point(8) = {125, 42, 0, size};
Point(9) = {165, 33, 0, size};
Point(10) = {200, 29, 0, size};
Spline(1) = {5:10};

Line(2) = {5, 1};
Line(3) = {1, 2};
Line(4) = {2, 10};
Line(5) = {10, 3};
Line(6) = {3, 4};
Line(7) = {4, 5};

Curve Loop(1) = {2, 3, 4, -1};
Plane Surface(1) = {1};
Curve Loop(2) = {1, 5, 6, 7};
Plane Surface(2) = {2};

Physical Surface("sand") = {1};
Physical Surface("cap") = {2};
Physical Curve("down-dip") = {2};
Physical Curve("aquifer") = {4};
