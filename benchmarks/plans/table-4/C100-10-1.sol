Route #1: 7 17 71
Route #2: 42 49 89 62
Route #3: 20 81 58 36
Route #4: 78 97
Route #5: 86 48 8 69
Route #6: 26 53 99 27
Route #7: 37 83 65 9
Route #8: 64 22 96 92
Route #9: 93 25 40 61
Route #10: 31 77 73
Route #11: 63 39
Route #12: 4 84 2 80
Route #13: 30
Route #14: 54 14 44
Route #15: 10 60 66 3
Route #16: 15 45 91 79
Route #17: 16
Route #18: 67 13
Route #19: 95 46 34 59
Route #20: 23 19 12
Route #21: 82 72 51
Route #22: 87 35 88 1
Route #23: 33 18 85 90
Route #24: 74 100 24 41
Route #25: 75 68 70 29
Route #26: 38 50 5
Route #27: 52 47
Route #28: 11 94 28 43
Route #29: 32
Route #30: 55 21 57
Route #31: 76 98 6 56
Depots: 1 1 2 2 2 3 3 3 3 4 4 5 5 5 6 6 6 6 6 7 7 7 8 8 8 9 9 10 10 10 10
Cost: 2455.709009895985
