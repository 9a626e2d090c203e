\ Open and size up to three facilities now; ship to three customers once their demand is known.
\ The data are those of Zeng and Zhao (2013). The best worst-case cost is 33680.
Minimize
 cost: 400 open1 + 414 open2 + 326 open3 + 18 size1 + 25 size2 + 20 size3
   + 22 y11 + 33 y12 + 24 y13 + 33 y21 + 23 y22 + 30 y23 + 20 y31 + 25 y32 + 27 y33
Subject To
 \ The plan: only an open facility has capacity.
 built1: size1 - 800 open1 <= 0
 built2: size2 - 800 open2 <= 0
 built3: size3 - 800 open3 <= 0
 \ The uncertainty: each demand may rise by up to 40, but not all at once.
 budget: u1 + u2 + u3 <= 1.8
 neighbours: u1 + u2 <= 1.2
 \ The recourse: yij goes from facility i to customer j.
 supply1: y11 + y12 + y13 - size1 <= 0
 supply2: y21 + y22 + y23 - size2 <= 0
 supply3: y31 + y32 + y33 - size3 <= 0
 demand1: y11 + y21 + y31 - 40 u1 >= 206
 demand2: y12 + y22 + y32 - 40 u2 >= 274
 demand3: y13 + y23 + y33 - 40 u3 >= 220
Bounds
 u1 <= 1
 u2 <= 1
 u3 <= 1
Binary
 open1 open2 open3
End
