"""Why a mail was not sent, in words for an admin."""

from smtplib import SMTPRecipientsRefused, SMTPResponseException


def failure_in_words(error: Exception) -> str:
    """smtplib's errors print as Python dicts and tuples."""
    if isinstance(error, SMTPRecipientsRefused):
        refusals = (f"{address}: {_reply(*reply)}" for address, reply in error.recipients.items())
        return f"The mail server refused {'; '.join(refusals)}"
    if isinstance(error, SMTPResponseException):
        return f"The mail server answered: {_reply(error.smtp_code, error.smtp_error)}"
    if isinstance(error, OSError) and error.strerror:
        return f"The mail server could not be reached: {error.strerror}"
    return str(error) or type(error).__name__


def _reply(code: int, text: bytes | str) -> str:
    return f"{code} {text.decode(errors='replace') if isinstance(text, bytes) else text}".replace("\0", "")
