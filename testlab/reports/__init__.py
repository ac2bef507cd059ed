"""Results -> JSON, Excel, plots and the terminal. Holds all wording and computes nothing."""
