"""What every command shares: its usual options, and how it prints."""
