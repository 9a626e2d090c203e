\ the bound is false; Some(22.997815002185)
\ groups under [Shifts, Switches]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 22
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 22 x0_0 + 0 u1_0 + 0 u2_0 + 3 y3_0 + 1 y4_0 + 33 x5_0 + 0 u6_0 + 0 u7_0 + 7 y8_0 + 2 y9_0
   + 4 y10_0 - 1 y_switch_r4_0 + 0 u_switch_top_u2_0 - 1921
Subject To
 r0_0: - 94 u1_0 + 3 u2_0 + 2 y3_0 + 4 x0_0 + [ - 1 u1_0 * y3_0 ] >= 221
 r1_0: - 2 u1_0 - 8 u2_0 + 2 y4_0 + 3 x0_0 >= 235
 r2_0: - 4 u6_0 - 5 u7_0 + 1 y8_0 + 3 x5_0 + [ - 0.5 u6_0 * y8_0 ] >= -3
 r3_0: - 3 u7_0 + 2 y9_0 + 2 x5_0 + [ - 2 u6_0 * x5_0 - 1 u6_0 * y9_0 ] >= -11
 r5_0: + 1 u1_0 + 1 u2_0 + 1 u6_0 + 1 u7_0 <= 8
 r6_0: 99 <= + 1 x0_0 + 1 x5_0 <= 100.5
 off_y_switch_r4_0: + 0.8 u6_0 + 0.7000000000000001 u7_0 - 0.2 y10_0 - 0.30000000000000004 x5_0
   - 1000000 y_switch_r4_0 <= -1
 on_y_switch_r4_0: + 0.8 u6_0 + 0.7000000000000001 u7_0 - 0.2 y10_0 - 0.30000000000000004 x5_0
   + 1000000 y_switch_r4_0 <= 999999
 off_u_switch_top_u2_0: + 1 u2_0 - 10000000000 u_switch_top_u2_0 <= 8
 on_u_switch_top_u2_0: + 1 u2_0 + 10000000000 u_switch_top_u2_0 <= 10000000008
Bounds
 100 <= x0_0 <= 101
 7 <= u2_0 <= 15
 -100 <= y3_0 <= 100
 0 <= y4_0 <= 200
 -3 <= y9_0 <= 197
 7 <= y10_0 <= 207
Binaries
 u1_0
 x5_0
 u6_0
 u7_0
 y_switch_r4_0
 u_switch_top_u2_0
Generals
 x0_0
 u2_0
 y3_0
 y4_0
 y9_0
 y10_0
End
