f = x[1]^(a - 1) (1 - u)^(eps/2) Sqrt[1 + z u v] E^(-u - x/u) Exp[v]/(1 + y u)^2;
