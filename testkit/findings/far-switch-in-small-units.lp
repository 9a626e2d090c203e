\ the bound is false; Some(267.0)
\ failures under [Shifts, Aliases, Switches]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 228
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 45 x0_0 + 1 x1_0 + 22 x2_0 + 0 u3_0 + 0 u4_0 + 0 u5_0 + 22 y6_0 + 40 y7_0 + 40 y8_0
   + 30 y9_0 + 78 y10_0 + 32 y11_0 + 23 y12_0 + 16 y13_0 + 42 y14_0 + 86 y15_0 + 110 y16_0
   + 32 y17_0 + 0 u4_0_alias + 0 u_switch_r1_0 - 4 x_switch_r2_0 + 0 u_switch_r8_0 + 43854
Subject To
 r0_0: + 1 x0_0 + 1 x1_0 + 1 x2_0 = 2
 r3_0: + 1 y6_0 - 1 x0_0 + [ + 1 u3_0 * x0_0 ] <= 0
 r4_0: + 1 y7_0 - 1 x1_0 + [ + 1 u4_0 * x1_0 ] <= -3
 r5_0: + 1 y8_0 + 2 x2_0 + [ + 1 u5_0 * x2_0 ] <= 7
 r6_0: + 1 y9_0 + 1 y10_0 + 1 y11_0 >= 1005
 r7_0: + 1 y9_0 - 1 x0_0 + [ + 1 u3_0 * x0_0 ] <= 1000
 r9_0: + 1 y11_0 + 2 x2_0 + [ + 1 u5_0 * x2_0 ] <= 7
 r10_0: + 1 y12_0 + 1 y13_0 + 1 y14_0 >= -999
 r11_0: + 1 y12_0 - 1 x0_0 + [ + 1 u3_0 * x0_0 ] <= 0
 r12_0: + 1 y13_0 - 1 x1_0 + [ + 1 u4_0 * x1_0 ] <= 0
 r13_0: + 1 y14_0 + 2 x2_0 + [ + 1 u5_0 * x2_0 ] <= -1000
 r14_0: + 1 y15_0 + 1 y16_0 + 1 y17_0 >= -999
 r15_0: + 1 y15_0 - 1 x0_0 + [ + 1 u3_0 * x0_0 ] <= 0
 r16_0: + 1 y16_0 - 1 x1_0 + [ + 1 u4_0 * x1_0 ] <= 0
 r17_0: + 1 y17_0 + 2 x2_0 + [ + 1 u5_0 * x2_0 ] <= -1000
 du4_0_alias: + 1 u4_0_alias - 1 u4_0 = 0
 off_u_switch_r1_0: + 1 u3_0 + 1 u4_0_alias + 1 u5_0 - 1000 u_switch_r1_0 <= -9999002
 on_u_switch_r1_0: + 1 u3_0 + 1 u4_0_alias + 1 u5_0 + 1000 u_switch_r1_0 <= 9999998
 off_x_switch_r2_0: - 0.1 y6_0 - 0.1 y7_0 - 0.1 y8_0 - 10000000000 x_switch_r2_0 <= -0.5
 on_x_switch_r2_0: - 0.1 y6_0 - 0.1 y7_0 - 0.1 y8_0 + 10000000000 x_switch_r2_0 <= 9999999999.5
 off_u_switch_r8_0: + 0.001 y10_0 - 0.001 x1_0 - 100000 u_switch_r8_0 + [ + 0.001 u4_0 * x1_0 ] <= -999900000.0029999
 on_u_switch_r8_0: + 0.001 y10_0 - 0.001 x1_0 + 100000 u_switch_r8_0 + [ + 0.001 u4_0 * x1_0 ] <= 999999999.9970001
Bounds
 0 <= u3_0 <= 1
 0 <= u4_0 <= 1
 -3 <= u5_0 <= -2
 y7_0 >= -3
 y8_0 >= 7
 y9_0 >= 1000
 y10_0 >= -3
 y11_0 >= 7
 y14_0 >= -1000
 y17_0 >= -1000
 u4_0_alias free
 9999 <= u_switch_r1_0 <= 10000
 9999 <= u_switch_r8_0 <= 10000
Binaries
 x0_0
 x1_0
 x2_0
 x_switch_r2_0
Generals
 u_switch_r1_0
 u_switch_r8_0
End
