"""Steps of a circuit in a SAT solver."""
