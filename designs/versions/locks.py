"""One lock guards all the runs, stages and variants of a design, so their writers cannot deadlock."""

from designs.models import Design


def lock_design(design_id: int, *, wait: bool = True) -> bool:
    """Held to the end of the transaction. False if another holds it and `wait` is off."""
    locked = Design.objects.select_for_update(no_key=True, skip_locked=not wait).filter(pk=design_id)
    return bool(locked.values_list("pk"))
