"""The `mimopilot` command: one module for each subcommand."""
