\ plain, presolve true: wrongly infeasible
\ seed 2911857320
Minimize
 obj: + 0 x3 + 0 x9 + 0 x14
Subject To
 r3: + 1 x14 <= 0
 r7: - 3.5 x9 = -3.5
Bounds
 -3 <= x3 <= 1
 1 <= x9 <= 3
 x14 = 0
SOS
 set1: S1::
End
