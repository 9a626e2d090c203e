\ worst_cost beats the bound; 28.499879703371587 against 28.4999972925027
\ offers + cancellation under [Shifts]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0000001
\ optimum 28.5
\ gap 0.0000001
\ polls 4000
Minimize
 obj: + 0 u0_0 + 0 u1_0 + 0 u2_0 + 4.5 x3_0 + 27 y4_0 + 0.25 x5_0 + 510009 y6_0 + 5 x7_0 + 6 y8_0
   + 0 y0_1 + 0 y1_1 - 0.25 y2_1 + 0.25 y3_1 + 0 u4_1 + [ + 116 u0_0 * y4_0 + 102 u1_0 * y6_0
   + 52 u2_0 * y8_0 ] / 2 - 2.5
Subject To
 r0_0: + 1 u0_0 + 1 u1_0 + 1 u2_0 <= -9998.75
 r1_0: + 1 y4_0 - 1 x3_0 <= 0
 r2_0: + 1 y6_0 - 1 x5_0 <= 0
 r3_0: + 1 y8_0 - 1 x7_0 <= 0
 r4_0: + 1 y4_0 + 1 y6_0 + 1 y8_0 = 1
 r5_0: 0 <= + 1 x3_0 + 1 x5_0 + 1 x7_0 <= 1.5
 r6_0: + 1.75 x3_0 + 0.25 x5_0 + 1.75 x7_0 <= 1.75
 r0_1: + 1 y0_1 - 1 y1_1 = -1007
 r1_1: + 10000000000 y0_1 - 10000000000 y1_1 + 1 y2_1 + 4 u4_1 <= -10069999999965
 r2_1: + 1 y0_1 + 1 y1_1 + 1 y2_1 + 1 y3_1 >= -988
 r3_1: + 1 y0_1 - 1 y3_1 <= -1002
Bounds
 0 <= u0_0 <= 1
 -10000 <= u1_0 <= -9999
 0 <= u2_0 <= 1
 y0_1 free
 y1_1 free
 y2_1 >= -3
 y3_1 >= 7
Binaries
 x3_0
 y4_0
 x5_0
 y6_0
 x7_0
 y8_0
 u4_1
End
