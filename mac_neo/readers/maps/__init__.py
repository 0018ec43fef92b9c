"""What any format may say of the map: points, lines, coordinate systems and OpenStreetMap's tags."""
