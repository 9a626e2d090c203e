\ the bound is false; Some(4.119140625)
\ chains under [Flips, Shifts]
\ command adaro mip FILE --threads 1 --gap 0.0001
\ optimum 0
\ gap 0.0001
\ polls 10000
Minimize
 obj: + 8192 x0_1 + 0 x1_1 - 1024 x2_1 - 4831838208 x3_1 - 4096 x4_1 + 8 x5_1 + 10299520
Subject To
 r0_1: -41.5 <= - 1 x0_1 - 40 x1_1 <= -41
 r1_1: + 1 x2_1 + 16 x0_1 <= 10616
 r2_1: + 1 x3_1 - 3072 x2_1 <= -30720000
 r3_1: + 1 x4_1 - 100000 x1_1 <= 17
 r4_1: - 1 x5_1 + 23552 x2_1 <= 235530000
Bounds
 x2_1 free
 x3_1 free
 -13 <= x4_1 <= -3
 -inf <= x5_1 <= -10000
Binaries
 x0_1
 x1_1
End
