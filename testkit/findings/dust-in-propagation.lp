\ plain, presolve false: wrongly infeasible
\ seed 1502985054
Minimize
 obj: + 0 x0 + 0 x3
Subject To
 r1: + 27 x3 <= 0
 r4: - 79 x0 <= -158
Bounds
 0 <= x0 <= 9
Binaries
 x3
End
