"""Log -> Cycle: clean, cut, measure, fit. Pure numpy; knows no file and no standard."""
