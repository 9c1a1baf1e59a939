"""κ and τ, the factors that tighten the upper and the lower mean-variance bound."""
