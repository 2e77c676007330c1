"""The shared repository: models, services, actors, pages and API."""
