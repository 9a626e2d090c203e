\ the bound is false; Some(79.0)
\ block under [Flips, BoundRows, HugeBounds, Shuffle]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 49
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 2.75 u3_1 + 0 u0_1 - 1 y4_1 - 3 y8_1 + 1 u2_1 - 7 y6_1 + 5 y9_1 + 0 y7_1 - 7.75 y5_1
   + 0 u1_1 + [ + 12 u2_1 * y5_1 - 2 u2_1 * y4_1 + 5.5 u3_1 * y5_1 ] / 2 - 3.75
Subject To
 r2_1: + 0 u3_1 >= -1
 bu1_1: 0 <= + 1 u1_1 <= 1
 by6_1: + 1 y6_1 <= 0
 r0_1: - 1 u0_1 + 1 u1_1 <= 1
 r1_1: - 1 u2_1 - 1 u3_1 = -1
 r5_1: + 1 y9_1 + 8 y7_1 <= 8
 r4_1: + 1 y8_1 - 8 y7_1 <= 0
 by4_1: 0 <= + 1 y4_1 <= 6
 r3_1: - 1 y4_1 + 5 y5_1 + 3 u1_1 - 16 u2_1 + 1 y6_1 + 1 y8_1 - 1 y9_1 = -24
 by9_1: 0 <= + 1 y9_1 <= 12
Bounds
 -1e19 <= y4_1 <= 1e19
 0 <= y8_1 <= 12
 -1e19 <= y6_1 <= 1e19
 -1e19 <= y9_1 <= 1e19
 -2.5 <= y5_1 <= 0
 -1e19 <= u1_1 <= 1e19
Binaries
 u3_1
 u0_1
 u2_1
 y7_1
Generals
 u1_1
End
