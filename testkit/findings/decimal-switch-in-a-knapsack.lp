\ the bound is false; Some(-176384.0)
\ knapsack under [BoundRows, Switches]
\ command adaro mip FILE --threads 1 --gap 0.0001
\ optimum -190208
\ gap 0.0001
\ polls 10000
Minimize
 obj: - 61440 x0_0 - 60672 x1_0 - 27904 x2_0 - 67072 x3_0 - 36352 x4_0 - 14592 x5_0 - 59648 x6_0
   - 12288 x7_0 - 32768 x8_0 - 32000 x9_0 + 0 x_switch_bx1_0 - 4 x_switch_bx3_0 - 1 x_switch_bx7_0
   + 50000
Subject To
 r0_0: + 54 x0_0 + 59 x1_0 + 19 x2_0 + 56 x3_0 + 28 x4_0 + 14 x5_0 + 51 x6_0 + 8 x7_0 + 30 x8_0
   + 25 x9_0 <= 151
 bx0_0: 0 <= + 1 x0_0 <= 1
 bx1_0: + 1 x1_0 <= 1
 bx3_0: + 1 x3_0 <= 1
 bx4_0: 0 <= + 1 x4_0 <= 1
 bx7_0: + 1 x7_0 <= 1
 bx8_0: 0 <= + 1 x8_0 <= 3
 off_x_switch_bx1_0: - 0.01 x1_0 - 1000000 x_switch_bx1_0 <= -9999000000
 on_x_switch_bx1_0: - 0.01 x1_0 + 1000000 x_switch_bx1_0 <= 10000000000
 off_x_switch_bx3_0: - 0.3 x3_0 - 10000000 x_switch_bx3_0 <= -99990000000
 on_x_switch_bx3_0: - 0.3 x3_0 + 10000000 x_switch_bx3_0 <= 100000000000
 off_x_switch_bx7_0: - 0.3 x7_0 - 1000 x_switch_bx7_0 <= -9999000
 on_x_switch_bx7_0: - 0.3 x7_0 + 1000 x_switch_bx7_0 <= 10000000
Bounds
 x0_0 free
 x1_0 free
 x3_0 free
 x4_0 free
 0 <= x5_0 <= 3
 0 <= x6_0 <= 3
 x7_0 free
 x8_0 free
 9999 <= x_switch_bx1_0 <= 10000
 9999 <= x_switch_bx3_0 <= 10000
 9999 <= x_switch_bx7_0 <= 10000
Binaries
 x2_0
 x9_0
Generals
 x0_0
 x1_0
 x3_0
 x4_0
 x5_0
 x6_0
 x7_0
 x8_0
 x_switch_bx1_0
 x_switch_bx3_0
 x_switch_bx7_0
End
