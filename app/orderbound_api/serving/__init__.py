"""What keeps the service safe to leave running: admission, keys, logs, metrics and worker processes."""
