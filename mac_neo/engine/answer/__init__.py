"""What a search works on and what it finds: settled cells, partitions, communities and shares."""
