\ disguised: auto: wrongly infeasible
\ extras [Switches]
\ seed 20442656084
Minimize
 obj: + 0 u2 + 0 y8 + 0 y9
Subject To
 r2: + 3 u2 <= 1
 r4: + 1 y8 + 1 u2 + 1 y9 = 53
Bounds
 y8 >= -4
 0 <= y9 <= 15
End
