"""The search methods. Everything they find goes through the checker before anyone sees it."""
