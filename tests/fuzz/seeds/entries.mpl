with(Ore_algebra): R := diff_algebra([Dx,x]): f := proc(y) y := 1; end proc:
c := 'c': A := Matrix(2,2,[[0,1]]): L := A: L[2,1] := c/x: B := f(c); print(L);
