"""What a model *is*: its snapshot, equality, fingerprint and saved form.

Users write models of their own, as dataclasses or as ordinary classes, so all of this has to be
found out by looking inside them. Nothing outside this package does that.
"""

from .model import Model, Stops, alike, check_defaults, plain_parameters, short_name, snapshot
from .rule import (
    CERTAIN,
    depends_on_other_gaps,
    fingerprint,
    has_gap_rule,
    hop_chances,
    hop_chances_at,
    legacy_rule_digest,
    misspelt_rule,
    rule_digest,
)
from .saved import Json, restore, saved_name, saved_parameters
from .step import has_own_step, takes_a_step, users_step

__all__ = [
    "CERTAIN",
    "Json",
    "Model",
    "Stops",
    "alike",
    "check_defaults",
    "depends_on_other_gaps",
    "fingerprint",
    "has_gap_rule",
    "has_own_step",
    "hop_chances",
    "hop_chances_at",
    "legacy_rule_digest",
    "misspelt_rule",
    "plain_parameters",
    "restore",
    "rule_digest",
    "saved_name",
    "saved_parameters",
    "short_name",
    "snapshot",
    "takes_a_step",
    "users_step",
]
