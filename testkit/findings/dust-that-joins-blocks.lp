\ disguised auto: unproved, Unverified and TimeLimit
\ seed 3995426890
Minimize
 obj: + 0 u1 + 0 u2 + 0 u3 + 0 u4
Subject To
 r0: -7.5 <= - 5 u3 + 4 u4 <= -5
 r2: - 3 u1 + 1 u2 + 3 u3 - 5 u4 >= -2
Bounds
 0 <= u1 <= 1
 1 <= u2 <= 2
 2 <= u3 <= 2.5
 0 <= u4 <= 1.5
End
