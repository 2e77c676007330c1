from designs.models.accounts import ApiToken, Role, User
from designs.models.audit import AuditEvent
from designs.models.catalogue import Operation, Orientation, Part, PartRevision, Precedence, Rule, RuleKind, Side
from designs.models.identities import Identity
from designs.models.libraries import Library, OperationType, Route, RouteStep, TypeUse
from designs.models.platforms import Platform
from designs.models.runs import Method, Run, RunStage, RunState, SolutionStatus, StageName, StageState, Worker
from designs.models.variants import Origin, Variant
from designs.models.versions import Design, Effort, Version, VersionPart

__all__ = [
    "ApiToken",
    "AuditEvent",
    "Design",
    "Effort",
    "Identity",
    "Library",
    "Method",
    "Operation",
    "OperationType",
    "Orientation",
    "Origin",
    "Part",
    "PartRevision",
    "Platform",
    "Precedence",
    "Role",
    "Route",
    "RouteStep",
    "Rule",
    "RuleKind",
    "Run",
    "RunStage",
    "RunState",
    "Side",
    "SolutionStatus",
    "StageName",
    "StageState",
    "TypeUse",
    "User",
    "Variant",
    "Version",
    "VersionPart",
    "Worker",
]
