\ disguised: auto: unproved, Unverified and TimeLimit
\ extras [Bare, ManyRows]
\ seed 555857648158
Minimize
 obj: + 0 u0 + 0 u1
Subject To
 r0: + 1 u0 + 1 u1 <= 0.5
Bounds
Binaries
 u0
 u1
End
