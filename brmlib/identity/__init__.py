"""What a model *is*: its snapshot, equality, fingerprint and saved form.

Users write models of their own, as dataclasses or as ordinary classes, so all of this has to be
found out by looking inside them. Nothing outside this package does that.
"""

from .model import Model, alike, check_defaults, plain_parameters, short_name, snapshot
from .rule import (
    CERTAIN,
    fingerprint,
    has_gap_rule,
    hop_chances,
    hop_chances_at,
    legacy_rule_digest,
    misspelt_rule,
    rule_digest,
)
from .saved import Json, restore, saved_name, saved_parameters

__all__ = [
    "CERTAIN",
    "Json",
    "Model",
    "alike",
    "check_defaults",
    "fingerprint",
    "has_gap_rule",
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
]
