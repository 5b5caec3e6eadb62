"""What each sheet holds, described once, and the writers for files."""
