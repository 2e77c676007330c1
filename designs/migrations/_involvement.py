"""Who had a hand in what, and which approvals count. Triggers, services and lists all ask these two functions."""

from django.db import migrations

from designs.migrations._review_guards import NEW_DECISION, REVIEW_STEP

# The hash of a problem leaves out its name, so it is the same after saving again, restoring, forking or importing.
INVOLVEMENT = """
CREATE FUNCTION designs_involvement(review_id bigint, user_id bigint) RETURNS text LANGUAGE sql STABLE AS $$
WITH review AS (SELECT * FROM designs_review WHERE id = $1),
versions AS (
    SELECT version.id FROM designs_version version, review WHERE version.design_id = review.design_id
    UNION SELECT version.id FROM designs_version version, review WHERE version.problem_hash = review.problem_hash
),
same_machine AS (
    SELECT variant.id FROM designs_variant variant, versions, review
    WHERE variant.version_id = versions.id AND variant.fingerprint = review.variant_hash
)
SELECT CASE
    WHEN review.submitter_id = $2 THEN 'submitted'
    WHEN EXISTS (SELECT FROM designs_version WHERE id = review.version_id AND author_id = $2) THEN 'saved'
    WHEN EXISTS (
        SELECT FROM designs_varianteditor editor
        WHERE editor.user_id = $2 AND editor.variant_id IN (SELECT id FROM same_machine)
    ) THEN 'changed'
    WHEN EXISTS (
        SELECT FROM designs_review earlier
        WHERE earlier.submitter_id = $2 AND earlier.id < $1 AND earlier.variant_id IN (SELECT id FROM same_machine)
    ) THEN 'submitted_before'
    WHEN EXISTS (
        SELECT FROM designs_version
        WHERE author_id = $2 AND id < review.version_id AND problem_hash = review.problem_hash
    ) THEN 'saved_before'
    ELSE ''
END FROM review
$$
"""

# Once a review has ended, its last decision says which approvals counted, whatever becomes of people and policy.
LAPSE = """
CREATE FUNCTION designs_lapse(decision_id bigint) RETURNS text LANGUAGE sql STABLE AS $$
SELECT CASE
    WHEN decision.verdict <> 'approved' THEN ''
    WHEN review.state <> 'open' THEN coalesce((
        SELECT lapsed ->> $1::text FROM designs_decision WHERE review_id = review.id ORDER BY id DESC LIMIT 1
    ), '')
    WHEN NOT signer.is_active THEN 'deactivated'
    WHEN NOT signer.roles && '{approver, admin}' THEN 'role_lost'
    WHEN EXISTS (SELECT FROM designs_reviewpolicy WHERE self_approval_allowed) THEN ''
    WHEN designs_involvement(review.id, signer.id) <> '' THEN 'own_work'
    ELSE ''
END
FROM designs_decision decision
JOIN designs_review review ON review.id = decision.review_id
JOIN designs_user signer ON signer.id = decision.user_id
WHERE decision.id = $1
$$
"""

ALL_DECISIONS = "SELECT count(*) FROM designs_decision WHERE review_id = NEW.id"
SIGNERS_WHO_COUNT = (
    "SELECT count(DISTINCT user_id) FROM designs_decision WHERE review_id = NEW.id AND designs_lapse(id) = ''"
)
DIRECTLY_INVOLVED = """EXISTS (
    SELECT FROM designs_variant variant JOIN designs_version version ON version.id = variant.version_id
    WHERE variant.id = review.variant_id
        AND NEW.user_id IN (review.submitter_id, version.author_id, variant.created_by_id)
)"""
INVOLVED = "designs_involvement(NEW.review_id, NEW.user_id) <> ''"


def _amend(name: str, variables: str, body: str, old: str, new: str) -> migrations.RunSQL:
    assert old in body
    head = f"CREATE OR REPLACE FUNCTION designs_{name}() RETURNS trigger LANGUAGE plpgsql AS $$ DECLARE {variables}"
    return migrations.RunSQL(
        [f"{head} BEGIN {body.replace(old, new)} RETURN NEW; END $$"], [f"{head} BEGIN {body} RETURN NEW; END $$"]
    )


INVOLVEMENT_GUARDS = [
    migrations.RunSQL([INVOLVEMENT], "DROP FUNCTION designs_involvement"),
    migrations.RunSQL([LAPSE], "DROP FUNCTION designs_lapse"),
    _amend("check_review_step", "free text[]; last record;", REVIEW_STEP, ALL_DECISIONS, SIGNERS_WHO_COUNT),
    _amend("check_new_decision", "review record; policy record;", NEW_DECISION, DIRECTLY_INVOLVED, INVOLVED),
]
