\ the plan is not robust; objective Some(-1e16)
\ opposed rows under [ColumnUnits, HugeBounds]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum inf
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 0.5 x0_1 - 0.5 y1_1 + 0 y2_1 + 0 u3_1
Subject To
 r0_1: + 6 x0_1 + 3 y1_1 + 128 y2_1 + 0.0078125 u3_1 >= 3
 r1_1: + 6 x0_1 + 3 y1_1 + 128 y2_1 - 0.01171875 u3_1 <= 1
Bounds
 -1e16 <= x0_1 <= 1e16
 -1e16 <= y1_1 <= 1e16
 0 <= y2_1 <= 1e16
 0 <= u3_1 <= 256
End
