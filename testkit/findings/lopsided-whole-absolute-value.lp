\ auto: unproved, NoSolution and Numerical
\ extras []
\ seed 0
Maximize
 obj: + 0 u20 + 0 u21
Subject To
 r8: + 1 u20 - 1 u21 <= 0
 r9: - 1 u20 - 2 u21 <= 0
 r10: + 2 u21 <= 2
Bounds
 u20 free
 0 <= u21 <= 2
Generals
 u21
End
