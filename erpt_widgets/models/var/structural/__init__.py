"""What follows once shocks are identified: responses, decompositions and pass-through."""
