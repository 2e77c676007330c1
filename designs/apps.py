from importlib import import_module

import dramatiq
from django.apps import AppConfig
from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.db.models.signals import post_migrate

LISTENERS = (
    "designs.runs.starting",
    "designs.economics.assumptions",
    "designs.economics.more_output",
    "designs.webhooks.events",
)


class DesignsConfig(AppConfig):
    name = "designs"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from designs.common import broker
        from designs.pages.middleware import give_back_unsent_text

        # Before any actor is declared, or dramatiq would choose a broker of its own.
        dramatiq.set_broker(broker.build_broker(settings.RTM_BROKER_URL))
        post_migrate.connect(broker.create_queue_tables, sender=self)
        user_logged_in.connect(give_back_unsent_text)
        for listener in LISTENERS:
            import_module(listener)
