"""Dense NumPy models written from the equations. They share no code with the product."""
