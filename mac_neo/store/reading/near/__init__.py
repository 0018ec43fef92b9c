"""Who is within t: by road, with the G-tree or without, or in a straight line."""
