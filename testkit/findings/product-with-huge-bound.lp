\ wrongly infeasible
\ covered yields under [BoundRows, HugeBounds]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 50.285714285714285
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 0 u0_0 + 0 x1_0 + 0 y2_0 + 2 x_cover_0
Subject To
 r0_0: + 1 u0_0 <= 1
 r1_0: + 1 y2_0 + 5 x1_0 + [ - 0.125 u0_0 * y2_0 ] >= 11
 cover_0: + 36 x1_0 + 2 y2_0 - 1 x_cover_0 <= 0
 bx1_0: 0 <= + 1 x1_0 <= 1
 by2_0: 0 <= + 1 y2_0 <= 60
Bounds
 -1e18 <= x1_0 <= 1e18
 -1e18 <= y2_0 <= 1e18
 -1e18 <= x_cover_0 <= 1e18
Binaries
 u0_0
Generals
 x1_0
End
