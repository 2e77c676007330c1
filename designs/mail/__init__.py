"""Mail, sent through an outbox."""
