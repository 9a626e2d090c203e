\ disguised: auto: unproved, Feasible and TimeLimit
\ extras [Switches, ManyVertices]
\ seed 158613147923
Maximize
 obj: + 0 u0 + 0 u2 - 1 u3 + 0 u4
Subject To
 r0: - 0.5 u4 >= -3
 r1: - 6 u3 + 1 u4 = 3
 r2: - 6 u0 + 5 u2 - 1 u3 <= -22
Bounds
 -1 <= u0 <= 2
 u2 = -2
 0 <= u3 <= 1
 1 <= u4 <= 3
End
