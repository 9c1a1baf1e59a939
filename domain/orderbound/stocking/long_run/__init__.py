"""What keeping to a level leads to in the long run: by a closed form where that is exact, and else by simulation."""
