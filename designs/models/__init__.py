from designs.models.accounts import ApiToken, Identity, Role, User
from designs.models.api import FormerKey, RequestCount
from designs.models.audit import AuditEvent
from designs.models.catalogue import Operation, Orientation, Part, PartRevision, Precedence, Rule, RuleKind, Side
from designs.models.economics import AssumptionsRevision, OutputRun
from designs.models.fit_checks import FitCheck, FitCheckMachine
from designs.models.imports import HoleFile, HoleImport, Upload, UploadKind
from designs.models.libraries import FormerTypeUse, Library, OperationType, Route, RouteStep, TypeUse
from designs.models.mail import Mail
from designs.models.platforms import Platform
from designs.models.receipts import Receipt
from designs.models.reviews import Comment, Decision, Review, ReviewPolicy, ReviewState, Verdict
from designs.models.runs import Method, Run, RunStage, RunState, SolutionStatus, StageName, StageState, Worker
from designs.models.variants import Origin, Quotation, Variant, VariantEditor
from designs.models.versions import Design, Effort, Version, VersionPart
from designs.models.webhooks import DeliveryState, Webhook, WebhookDelivery, WebhookEvent

__all__ = [
    "ApiToken",
    "AssumptionsRevision",
    "AuditEvent",
    "Comment",
    "Decision",
    "DeliveryState",
    "Design",
    "Effort",
    "FitCheck",
    "FitCheckMachine",
    "FormerKey",
    "FormerTypeUse",
    "HoleFile",
    "HoleImport",
    "Identity",
    "Library",
    "Mail",
    "Method",
    "Operation",
    "OperationType",
    "Orientation",
    "Origin",
    "OutputRun",
    "Part",
    "PartRevision",
    "Platform",
    "Precedence",
    "Quotation",
    "Receipt",
    "RequestCount",
    "Review",
    "ReviewPolicy",
    "ReviewState",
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
    "Upload",
    "UploadKind",
    "User",
    "Variant",
    "VariantEditor",
    "Verdict",
    "Version",
    "VersionPart",
    "Webhook",
    "WebhookDelivery",
    "WebhookEvent",
    "Worker",
]
