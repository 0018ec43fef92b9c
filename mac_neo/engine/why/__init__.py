"""Why a user is in an answer, or is not."""
