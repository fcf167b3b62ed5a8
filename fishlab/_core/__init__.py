"""What every topic shares: results, errors, input checks, the solver and the bootstrap."""
