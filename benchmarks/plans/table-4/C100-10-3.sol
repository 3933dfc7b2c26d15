Route #1: 35 32 47 42
Route #2: 44 54 31 37
Route #3: 58 48 33 41
Route #4: 25 16 30
Route #5: 65 70 100 73
Route #6: 69 66 83 71
Route #7: 77 98 62 64
Route #8: 91 76
Route #9: 95 67 90
Route #10: 97 94 68 61
Route #11: 50 51 59
Route #12: 34 55 45 40
Route #13: 36 56
Route #14: 39 52 49
Route #15: 46 38 60 57
Route #16: 22 29 3 24
Route #17: 5
Route #18: 6 10 20 14
Route #19: 7 19 21 13 8
Route #20: 12 27 15 2
Route #21: 17 28 26
Route #22: 18 1
Route #23: 23 4 9 11
Route #24: 78 75 88
Route #25: 86 63 72 85 99
Route #26: 43 80 74 81 92
Route #27: 53
Route #28: 84 79 96 82 89
Route #29: 93 87
Depots: 1 1 1 2 3 3 3 3 3 3 4 5 5 5 5 6 7 7 7 7 7 7 8 8 8 9 9 10 10
Cost: 2217.674511692977
