\ a valid model is refused; the uncertainty set is empty: no value meets row `off_u_switch_r0_0`, row `on_u_switch_r0_0`
\ offers under [Switches]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 5.75
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 0 u0_0 + 0 u1_0 + 0 u2_0 + 0.625 x3_0 + 5.25 y4_0 + 1.0625 x5_0 + 2.25 y6_0 + 0.625 x7_0
   + 2.75 y8_0 + 0 u_switch_r0_0 - 1 x_switch_r1_0 - 4 y_switch_r4_0 + [ + 30 u0_0 * y4_0 + 6.5 u1_0 * y6_0
   + 14 u2_0 * y8_0 ] / 2 + 40001
Subject To
 r2_0: + 1 y6_0 - 1 x5_0 <= 0
 r3_0: + 1 y8_0 - 1 x7_0 <= 0
 r4_0: + 1 y4_0 + 1 y6_0 + 1 y8_0 <= 1
 off_u_switch_r0_0: + 1 u0_0 + 1 u1_0 + 1 u2_0 - 1000000 u_switch_r0_0 <= -9998999999.25
 on_u_switch_r0_0: + 1 u0_0 + 1 u1_0 + 1 u2_0 + 1000000 u_switch_r0_0 <= 10000000000.75
 off_x_switch_r1_0: + 0.01 y4_0 - 0.01 x3_0 - 1000000000 x_switch_r1_0 <= 0
 on_x_switch_r1_0: + 0.01 y4_0 - 0.01 x3_0 + 1000000000 x_switch_r1_0 <= 1000000000
 off_y_switch_r4_0: - 0.1 y4_0 - 0.1 y6_0 - 0.1 y8_0 - 10000000 y_switch_r4_0 <= -99990000000.1
 on_y_switch_r4_0: - 0.1 y4_0 - 0.1 y6_0 - 0.1 y8_0 + 10000000 y_switch_r4_0 <= 99999999999.9
Bounds
 0 <= u0_0 <= 1
 0 <= u1_0 <= 1
 0 <= u2_0 <= 1
 9999 <= u_switch_r0_0 <= 10000
 9999 <= y_switch_r4_0 <= 10000
Binaries
 x3_0
 y4_0
 x5_0
 y6_0
 x7_0
 y8_0
 x_switch_r1_0
Generals
 u_switch_r0_0
 y_switch_r4_0
End
