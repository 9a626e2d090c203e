\ wrongly unbounded
\ cancellation under [Repeats]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum -26
\ gap 0.0001
\ polls 4000
\ route Listing
Minimize
 obj: + 0 y0_2 + 0 y1_2 - 2 y2_2 + 2 y3_2 + 0 u4_2
Subject To
 r0_2: + 1 y0_2 - 1 y1_2 = 0
 r1_2: + 1000000000000 y0_2 - 1000000000000 y1_2 + 1 y2_2 + 3 u4_2 <= 16
 r2_2: + 1 y0_2 + 1 y1_2 + 1 y2_2 + 1 y3_2 >= 1
 r3_2: + 1 y0_2 - 1 y3_2 <= 5
 again_r1_2: + 1000000000000 y0_2 - 1000000000000 y1_2 + 1 y2_2 + 3 u4_2 <= 16
 again_r2_2: + 1 y0_2 + 1 y1_2 + 1 y2_2 + 1 y3_2 >= 1
 again_r3_2: + 1 y0_2 - 1 y3_2 <= 5
Bounds
 y0_2 free
 y1_2 free
Binaries
 u4_2
End
