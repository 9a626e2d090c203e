\ disguised: auto: the objective beats the optimum
\ extras [Switches]
\ seed 19277834789
Minimize
 obj: + 0 y9 + 3200000 y15
Subject To
Bounds
 0 <= y9 <= 5
End
