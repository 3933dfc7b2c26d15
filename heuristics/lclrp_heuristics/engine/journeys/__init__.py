"""Several trips, breaks, several windows, a type's own hours and speed, and carriers.

With any of these, a ring of the plan is a *journey*: all that one vehicle drives in a day. The
vehicle goes by its depot before each customer that `starts` a trip. So totals, fleets and undo
count vehicles without knowing of trips. A customer who is `carried` is on no ring.

An instance without them has None for `State.journeys`, and none of this is compiled for it.
"""
