\ the bound is false; Some(-4.76837158203125e-7)
\ block under [ColumnUnits, CostUnits]
\ command adaro mip FILE --threads 1 --gap 0.0001
\ optimum -inf
\ gap 0.0001
\ polls 10000
Minimize
 obj: - 4.76837158203125e-7 x0_0 + 4.76837158203125e-7 x1_0 + 0 x2_0 - 4.547473508864641e-13 x3_0
Subject To
 r0_0: + 24 x0_0 + 16 x1_0 + 24 x2_0 - 0.0000152587890625 x3_0 <= 72
 r1_0: + 19 x0_0 + 8 x1_0 + 33 x2_0 - 7.62939453125e-6 x3_0 <= 100
Bounds
 0 <= x2_0 <= 3
Binaries
 x0_0
 x1_0
Generals
 x2_0
End
