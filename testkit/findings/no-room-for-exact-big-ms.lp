\ disguised: auto: the bound is false
\ extras [Switches]
\ seed 21474836479
Minimize
 obj: - 46 u0
Subject To
Bounds
 0 <= u0 <= 1.5
End
