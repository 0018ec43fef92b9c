"""One module a format. `detect.read` picks among them by the content."""
