\ disguised: auto: unproved, Feasible and TimeLimit
\ extras [HugeBounds, Switches, ManyVertices]
\ seed 163880289608
Minimize
 obj: + 0 u1 + 0 u4 + 0 x6 - 1 y7 + 0 y8 + 1 y9
Subject To
 r2: - 2 x6 + 2 y7 - 1 y8 - 0.75 y9 + [ - 5 u4 * x6 ] = 6.25
 r3: - 33 y7 + 2 y9 + 1 u1 + 1 u4 <= 57.5
Bounds
 0 <= u1 <= 1
 0 <= u4 <= 1
 -inf <= x6 <= 5
 -inf <= y7 <= -1
 y8 = -5
End
