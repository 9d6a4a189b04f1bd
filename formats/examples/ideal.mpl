L := [Dx^2*x - Dy^2*y + Dx - Dy, x*Dx + y*Dy + 1]: # derivatives count as standing on the right
