\ plain, presolve true: the bound is false
\ seed 4126715744
Minimize
 obj: - 1 x16 + 0 x25
Subject To
 r4: - 1 x25 = 0
Bounds
 -1 <= x16 <= 2
 0 <= x25 <= 4
End
