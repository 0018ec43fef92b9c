"""Why a user is outside a core, and why a core is empty."""
