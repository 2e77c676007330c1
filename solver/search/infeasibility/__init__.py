"""Why a problem has no design, and what would give it one."""
