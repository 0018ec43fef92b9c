"""From a file to its bytes and lines: packing and encodings."""
