"""Jobs on IBM Quantum: checking, sending, recording and retrieving them."""
