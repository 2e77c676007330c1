from django.apps import AppConfig, apps
from django.db.models.signals import pre_migrate

from rtmweb.backup.automatic import back_up_before_migrating


class RtmwebConfig(AppConfig):
    name = "rtmweb"

    def ready(self) -> None:
        # A signal, so that `manage.py migrate` makes the backup too.
        pre_migrate.connect(back_up_before_migrating, sender=apps.get_app_config("designs"))
