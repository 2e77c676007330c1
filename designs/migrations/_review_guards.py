"""The triggers that guard reviews. To change one, replace its function in a new migration."""

from django.db import migrations

NEW_REVIEW = """
IF NEW.state <> 'open' THEN
    RAISE check_violation USING MESSAGE = 'A review starts open.';
END IF;
PERFORM FROM designs_variant variant JOIN designs_version version ON version.id = variant.version_id
WHERE variant.id = NEW.variant_id AND NOT variant.what_if
    AND (version.design_id, version.id, variant.fingerprint, version.problem_hash)
        = (NEW.design_id, NEW.version_id, NEW.variant_hash, NEW.problem_hash)
    AND (variant.cost, variant.total_time, variant.available_time) = (NEW.cost, NEW.total_time, NEW.available_time);
IF NOT FOUND THEN
    RAISE check_violation USING MESSAGE = 'A review must match a variant that meets the output.';
END IF;
"""

REVIEW_STEP = """
IF OLD.state = 'approved' AND NEW.state = 'superseded' THEN
    free := '{state, superseded_by_id, updated_at}';
ELSIF OLD.state = 'open' AND NEW.state = 'open' THEN
    free := '{approvals_needed, updated_at}';
ELSIF OLD.state = 'open' THEN
    free := '{state, decided_at, updated_at}';
    SELECT * INTO last FROM designs_decision WHERE review_id = NEW.id ORDER BY verdict = 'approved', id DESC LIMIT 1;
    IF (last.verdict, last.created_at) IS DISTINCT FROM (NEW.state, NEW.decided_at) OR NEW.state = 'approved'
        AND last.approvals_needed > (SELECT count(*) FROM designs_decision WHERE review_id = NEW.id) THEN
        RAISE check_violation USING MESSAGE = 'A review ends only as its decisions say.';
    END IF;
ELSE
    RAISE restrict_violation USING MESSAGE = 'A decided review cannot be changed.';
END IF;
IF to_jsonb(OLD) - free <> to_jsonb(NEW) - free THEN
    RAISE restrict_violation USING MESSAGE = 'What was submitted cannot be changed.';
END IF;
"""

SUCCESSOR = """
PERFORM FROM designs_review WHERE id = NEW.superseded_by_id AND design_id = NEW.design_id
    AND id <> NEW.id AND state IN ('approved', 'superseded')
    AND EXISTS (SELECT FROM designs_review WHERE design_id = NEW.design_id AND state = 'approved');
IF NOT FOUND THEN
    RAISE check_violation USING MESSAGE = 'Only a newer approval of the same design supersedes an approval.';
END IF;
"""

NEW_DECISION = """
SELECT * INTO review FROM designs_review WHERE id = NEW.review_id FOR NO KEY UPDATE;
IF review.state IS DISTINCT FROM 'open' THEN
    RAISE check_violation USING MESSAGE = 'Only an open review takes a decision.';
END IF;
IF (NEW.variant_hash, NEW.problem_hash, NEW.cost, NEW.total_time, NEW.available_time)
    <> (review.variant_hash, review.problem_hash, review.cost, review.total_time, review.available_time) THEN
    RAISE check_violation USING MESSAGE = 'A decision must match what was submitted.';
END IF;
SELECT * INTO policy FROM designs_reviewpolicy;
IF NEW.approvals_needed <> review.approvals_needed OR NEW.approvals_needed < coalesce(policy.approvals_needed, 1)
    OR NEW.self_approval_allowed <> coalesce(policy.self_approval_allowed, false) THEN
    RAISE check_violation USING MESSAGE = 'A decision must state the policy in force.';
END IF;
IF NEW.is_self_approval <> (NEW.verdict = 'approved' AND EXISTS (
    SELECT FROM designs_variant variant JOIN designs_version version ON version.id = variant.version_id
    WHERE variant.id = review.variant_id
        AND NEW.user_id IN (review.submitter_id, version.author_id, variant.created_by_id)
)) THEN
    RAISE check_violation USING MESSAGE = 'A decision must say whether it is a self-approval.';
END IF;
IF NEW.verdict <> 'withdrawn' AND NOT EXISTS (
    SELECT FROM designs_user WHERE id = NEW.user_id AND is_active AND roles && '{approver, admin}'
) THEN
    RAISE check_violation USING MESSAGE = 'Only an approver approves or rejects.';
END IF;
"""


def _guard(name: str, trigger: str, body: str, variables: str = "") -> migrations.RunSQL:
    function = f"designs_{name}"
    return migrations.RunSQL(
        [
            f"CREATE FUNCTION {function}() RETURNS trigger LANGUAGE plpgsql AS $$ "
            f"DECLARE {variables} BEGIN {body} RETURN NEW; END $$",
            f"CREATE {trigger} EXECUTE FUNCTION {function}()",
        ],
        f"DROP FUNCTION {function} CASCADE",
    )


REVIEW_GUARDS = [
    _guard("check_new_review", "TRIGGER matches_variant BEFORE INSERT ON designs_review FOR EACH ROW", NEW_REVIEW),
    _guard(
        "check_review_step",
        "TRIGGER allowed_step BEFORE UPDATE ON designs_review FOR EACH ROW",
        REVIEW_STEP,
        "free text[]; last record;",
    ),
    # At commit, since the former approval has to make way before the new one can stand.
    _guard(
        "check_successor",
        "CONSTRAINT TRIGGER has_successor AFTER UPDATE ON designs_review INITIALLY DEFERRED "
        "FOR EACH ROW WHEN (NEW.state = 'superseded')",
        SUCCESSOR,
    ),
    _guard(
        "check_new_decision",
        "TRIGGER matches_review BEFORE INSERT ON designs_decision FOR EACH ROW",
        NEW_DECISION,
        "review record; policy record;",
    ),
    migrations.RunSQL(
        "CREATE TRIGGER kept BEFORE DELETE ON designs_review FOR EACH ROW EXECUTE FUNCTION designs_refuse_change()",
        "DROP TRIGGER kept ON designs_review",
    ),
]
