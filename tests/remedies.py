"""Reading the remedies of an answer."""


def alone(found, option):
    """The value that a remedy gives one option, if there is one that changes nothing else."""
    return next((each["change"][option] for each in found.remedies if list(each["change"]) == [option]), None)
