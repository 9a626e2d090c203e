\ plain, presolve false: the bound is false
\ seed 549993355184
Maximize
 obj: + 0 x6 + 0 x14 + 2 x20 + 1.25 x28
Subject To
 r3: - 5 x6 + 1000000000 x28 <= 999999959.5
 r7: - 2.75 x6 - 1 x14 <= -9.5
 r12: - 3 x14 = -1.25
Bounds
 2.5 <= x6 <= 4.25
 0 <= x14 <= 1
 0 <= x20 <= 1
 0 <= x28 <= 1
End
