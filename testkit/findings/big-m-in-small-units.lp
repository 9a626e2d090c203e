\ the bound is false; Some(696.0)
\ failures under [Switches, RowUnits]
\ command adaro solve FILE --recourse 'y*' --uncertain 'u*' --method auto --threads 1 --gap 0.0001
\ optimum 296
\ gap 0.0001
\ polls 4000
Minimize
 obj: + 59 x0_0 + 59 x1_0 + 0 u2_0 + 0 u3_0 + 60 y4_0 + 118 y5_0 + 400 y6_0 + 118 y7_0 + 60 y8_0
   + 400 y9_0 - 1 y_switch_r3_0 + 0 u_switch_r7_0 + 0 u_switch_r8_0 + 0 x_switch_top_y6_0 + 10000
Subject To
 r0_0: + 1000 x0_0 + 1000 x1_0 = 2000
 r1_0: + 1000 u2_0 + 1000 u3_0 <= 1000
 r2_0: - 1 y4_0 - 1 y5_0 - 1 y6_0 <= -1
 r4_0: + 131072 y4_0 + 131072000000 u2_0 <= 131072000000
 r5_0: + 0.1 y5_0 - 0.1 x1_0 <= 0
 r6_0: + 0.0625 y5_0 + 62500 u3_0 <= 62500
 r9_0: + 128 y7_0 + 128000000 u2_0 <= 128000000
 r10_0: + 1 y8_0 - 1 x1_0 <= 0
 r11_0: + 0.0625 y8_0 + 62500 u3_0 <= 62500
 off_y_switch_r3_0: - 0.0000244140625 y4_0 + 0.0000244140625 x0_0 + 24.4140625 y_switch_r3_0 >= 244116.2109375
 on_y_switch_r3_0: + 12.8 y4_0 - 12.8 x0_0 + 12800000 y_switch_r3_0 <= 128000000000
 off_u_switch_r7_0: - 0.064 y7_0 - 0.064 y8_0 - 0.064 y9_0 - 64000000 u_switch_r7_0 <= -6336000000.064
 on_u_switch_r7_0: - 7.62939453125e-9 y7_0 - 7.62939453125e-9 y8_0 - 7.62939453125e-9 y9_0
   + 7.62939453125 u_switch_r7_0 <= 762.9394531173706
 off_u_switch_r8_0: + 1.52587890625e-6 y7_0 - 1.52587890625e-6 x0_0 - 152587.890625 u_switch_r8_0 <= 0
 on_u_switch_r8_0: + 204.8 y7_0 - 204.8 x0_0 + 20480000000000 u_switch_r8_0 <= 20480000000000
 off_x_switch_top_y6_0: + 3e-6 y6_0 - 0.01 x_switch_top_y6_0 <= 3e-6
 on_x_switch_top_y6_0: + 30 y6_0 + 100000 x_switch_top_y6_0 <= 100030
Bounds
 0 <= y6_0 <= 8
 9999 <= y_switch_r3_0 <= 10000
 99 <= u_switch_r7_0 <= 100
Binaries
 x0_0
 x1_0
 u2_0
 u3_0
 y4_0
 y5_0
 y7_0
 y8_0
 y9_0
 u_switch_r8_0
 x_switch_top_y6_0
Generals
 y6_0
 y_switch_r3_0
 u_switch_r7_0
End
