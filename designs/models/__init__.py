from designs.models.accounts import ApiToken, Role, User
from designs.models.audit import AuditEvent
from designs.models.catalogue import Operation, Orientation, Part, PartRevision, Precedence, Rule, RuleKind, Side
from designs.models.platforms import Platform
from designs.models.versions import Design, Effort, Version, VersionPart

__all__ = [
    "ApiToken",
    "AuditEvent",
    "Design",
    "Effort",
    "Operation",
    "Orientation",
    "Part",
    "PartRevision",
    "Platform",
    "Precedence",
    "Role",
    "Rule",
    "RuleKind",
    "Side",
    "User",
    "Version",
    "VersionPart",
]
