"""The subcommands of `orderbound`. Each imports what it needs only when it runs."""
