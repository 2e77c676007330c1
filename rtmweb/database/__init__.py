"""Making a database safe to work on, be it the embedded one or an operator's own."""
