"""Keeps text from running as a formula when a CSV file is opened in a spreadsheet."""


def as_text(cell: str) -> str:
    """The cell, after an apostrophe if a spreadsheet could take it for a formula."""
    risky = cell.startswith(("\t", "\r")) or cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
