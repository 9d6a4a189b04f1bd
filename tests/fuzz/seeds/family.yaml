kinematics:
  incoming_momenta: [p1, p2]
  outgoing_momenta: [q]
  momentum_conservation: [q, p1 + p2]
  kinematic_invariants:
    - [s, 2]
    - [m, 1]
  scalarproduct_rules:
    - [[p1, p1], 0]
    - [[p2, p2], 0]
    - [[q, q], s]
  symbol_to_replace_by_one: m
integralfamilies:
  - name: "vertex"
    loop_momenta: [k]
    top_level_sectors: [b110, 1]
    propagators:
      - ["-k", "m^2"]
      - ["-(k + q)^2", "-2*m^2"]
      - {bilinear: [[k, "2*p1"], s]}
  - name: other
    loop_momenta: [l]
    propagators: [[l, 0], [l + p1, 0], [l - p2, 0]]
