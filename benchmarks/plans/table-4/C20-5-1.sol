Route #1: 16 15
Route #2: 3 7
Route #3: 4 1 12
Route #4: 5 13 20 18
Route #5: 8 6 11 14
Route #6: 19
Route #7: 10 9 17 2
Depots: 1 2 2 2 3 4 5
Cost: 754.2581951506642
