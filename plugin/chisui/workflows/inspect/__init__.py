"""`chisui inspect`: what a file holds."""
