"""Why a question has no answer, and which changes to it have one."""
