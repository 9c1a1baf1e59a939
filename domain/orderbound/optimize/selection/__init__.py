"""Which candidates to take on, when their demands share one stock or one capacity."""
