needsPackage "ConnectionMatrices"
D = makeWeylAlgebra(QQ[x,y], {2,1});
P = dx*x*dx - dy*y*dy; -- products are taken in D
Q = x*dx + y*dy + 1;
I = ideal(P, Q);
