"""Distribution families, loss curves, and the factors κ and τ."""
