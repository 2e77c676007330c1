"""The admins' pages for webhooks."""
