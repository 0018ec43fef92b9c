"""What a search reads: who is near, the core, users, and what a warm process keeps."""
