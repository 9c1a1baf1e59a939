"""The work behind each route, free of HTTP, so that a worker process and the command line can both do it."""
