\ the bound is false; Some(31.194404717097132)
\ offers + rented room under [Flips, Switches, ColumnUnits]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 30.69736842105263
\ gap 0.0001
\ polls 4000
Minimize
 obj: - 96 u0_0 + 0 u1_0 + 0 u2_0 - 3 x3_0 - 23 y4_0 + 4.25 x5_0 + 5 y6_0 - 1.25 x7_0 + 28 y8_0
   + 4.76837158203125e-7 x0_1 - 1.25 y1_1 - 1 x_switch_r0_1 + 0 y_switch_r2_0 + 0 u_switch_r0_0
   - 4 x_switch_top_x3_0 + [ + 192 u0_0 * y4_0 - 0.3515625 u1_0 * y6_0 - 26738688 u2_0 * y8_0 ] / 2
   + 32.25
Subject To
 r1_0: - 1 y4_0 + 1 x3_0 <= 0
 r3_0: + 1 y8_0 + 1 x7_0 <= 1
 r4_0: - 1 y4_0 + 1 y6_0 + 1 y8_0 = 0
 r5_0: - 1 x3_0 + 1 x5_0 - 1 x7_0 >= -1
 off_x_switch_r0_1: + 0.004 y1_1 - 1.9073486328125e-9 x0_1 - 1000000000 x_switch_r0_1 <= 0
 on_x_switch_r0_1: + 0.004 y1_1 - 1.9073486328125e-9 x0_1 + 1000000000 x_switch_r0_1 <= 1000000000
 off_y_switch_r2_0: + 0.001 y6_0 - 0.001 x5_0 - 1000000000 y_switch_r2_0 <= 0
 on_y_switch_r2_0: + 0.001 y6_0 - 0.001 x5_0 + 1000000000 y_switch_r2_0 <= 1000000000
 off_u_switch_r0_0: - 8 u0_0 - 0.00390625 u1_0 - 262144 u2_0 - 1000000 u_switch_r0_0 <= -9998999999.5
 on_u_switch_r0_0: - 8 u0_0 - 0.00390625 u1_0 - 262144 u2_0 + 1000000 u_switch_r0_0 <= 10000000000.5
 off_x_switch_top_x3_0: + 0.01 x3_0 - 10000000000 x_switch_top_x3_0 <= 0.01
 on_x_switch_top_x3_0: + 0.01 x3_0 + 10000000000 x_switch_top_x3_0 <= 10000000000.01
Bounds
 -0.125 <= u0_0 <= 0
 -256 <= u1_0 <= 0
 -3.814697265625e-6 <= u2_0 <= 0
 0 <= x3_0 <= 8
 0 <= x0_1 <= 4718592
 0 <= y1_1 <= 9
 9999 <= u_switch_r0_0 <= 10000
Binaries
 y4_0
 x5_0
 y6_0
 x7_0
 y8_0
 x_switch_r0_1
 y_switch_r2_0
 x_switch_top_x3_0
Generals
 x3_0
 y1_1
 u_switch_r0_0
End
