"""What a table says: headers, column names, numbers, ids and coordinates."""
