\ plain, presolve true: the bound is false
\ seed 0
Minimize
 obj: - 5 x2 + 0 x6
Subject To
 r0: + 1 x2 - 19900000 x6 <= 19900001
Bounds
 -2.5 <= x6 <= -0.75
Binaries
 x2
Generals
 x6
End
