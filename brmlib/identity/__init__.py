"""What a model *is*: its snapshot, equality, fingerprint and saved form.

Users write models of their own, as dataclasses or as ordinary classes, so all of this has to be
found out by looking inside them. Nothing outside this package does that.
"""

from .model import Model, Stops, alike, check_defaults, short_name, snapshot
from .rule import CERTAIN, has_gap_rule, has_own_step, hop_chances, hop_chances_at
