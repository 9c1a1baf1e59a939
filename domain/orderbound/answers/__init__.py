"""A batch's answers: as records, as frames and as text."""
