"""The PostgreSQL that rtm runs by itself when `DATABASE_URL` is not set."""
