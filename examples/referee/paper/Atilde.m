(* dG = eps d(Atilde) G, for a made-up family of three functions of x and y *)
Atilde = {
  {-Log[W[1]], 0, 0},
  {Log[W[4]], -Log[W[3]], 0},
  {2 Log[W[1]] - 2 Log[W[2]], 0, -Log[W[2]]}};
