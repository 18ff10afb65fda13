"""The report that `hvpade paper` writes, and the tables that the Toys view shares with it."""
