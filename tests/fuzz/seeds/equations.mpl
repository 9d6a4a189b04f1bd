p := x^2: L := {diff(p*diff(u(x,y),x$2),[y]) = D[1,2](u)(x,y), u(x,y) = D[2](u)(x,y)};
