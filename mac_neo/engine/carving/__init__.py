"""The default search for communities: peel at a witness, and carve out the cell where that peel holds."""
