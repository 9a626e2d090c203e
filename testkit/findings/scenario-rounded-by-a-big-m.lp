\ disguised: faulty auto: wrongly infeasible
\ extras [Switches]
\ seed 19105017117
Maximize
 obj: + 0 u0 + 0 y4 + 0 x6 + 0 x7 + 0 y9
Subject To
 r3: + 1 y4 - 3 u0 = 3
 r4: + 1 x7 - 5 y9 >= 1
 r6: + 5 u0 + 2 y9 = 0
Bounds
 -1 <= u0 <= 1.5
 0 <= x6 <= 24
 0 <= x7 <= 19
 y9 free
End
