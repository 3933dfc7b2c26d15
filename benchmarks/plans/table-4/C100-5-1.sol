Route #1: 9 30 34 89
Route #2: 90
Route #3: 92
Route #4: 4 72 59 62 23
Route #5: 7 1 44 39 76
Route #6: 12 84 22 40
Route #7: 14 31 95 98
Route #8: 17
Route #9: 27 53 52 99
Route #10: 32 82 15 65
Route #11: 47 91 41 21
Route #12: 85 10 2 51
Route #13: 86 97
Route #14: 69 55
Route #15: 81
Route #16: 3 66 56
Route #17: 29
Route #18: 48 54 5 18
Route #19: 58 46 36 16 45
Route #20: 63 78 33 37
Route #21: 77 28 57 8 26
Route #22: 79 49 73 93
Route #23: 100 42 6 83
Route #24: 13 96 60 67
Route #25: 24 50 11 80
Route #26: 25
Route #27: 64 70 43 19
Route #28: 71 38 68 35
Route #29: 74 20 94 61
Route #30: 87 88 75
Depots: 1 1 1 2 2 2 2 2 2 2 2 2 2 3 3 4 4 4 4 4 4 4 4 5 5 5 5 5 5 5
Cost: 4197.883036302036
