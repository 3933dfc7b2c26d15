Route #1: 1 2
Depots: 1
Types: 2
Cost: 242.84
