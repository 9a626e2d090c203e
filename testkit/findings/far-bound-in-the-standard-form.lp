\ disguised: ccg-alpha: unproved, Feasible and MethodLimit
\ extras [Bare, HugeBounds]
\ seed 13055194429
Minimize
 obj: + 1 y2 + 0 y3 + 0 u6
Subject To
 r2: + 5 y3 >= -22
 r4: - 4 y2 + 1.5 y3 + 4 u6 = -31
 r5: + 1 u6 = 1
Bounds
 5 <= y2 <= 8.5
 y3 free
 -2 <= u6 <= 3
End
