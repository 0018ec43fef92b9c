"""How any algorithm is run: open cells wait as tasks, and threads take the largest first."""
